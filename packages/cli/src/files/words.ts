import { UsageError } from "../exit.ts";
import { CURLY_QUOTE } from "./read.ts";

const PIECE = /'([^']*)'|"([^"]*)"|\\([\s'"#])|([^\s'"])/y;

/**
 * Splits a line of a batch into arguments. Quotes group as they do in a shell, but nothing is expanded, and a
 * backslash is special only outside quotes and before a space, a quote or `#`, so that a Windows path can be written as it is.
 */
export function splitWords(line: string): string[] {
  const words: string[] = [];
  for (let rest = line.trim(); rest !== "" && !rest.startsWith("#"); ) {
    if (CURLY_QUOTE.test(rest))
      throw new UsageError('an argument starts with a curly quote; put it in "straight" ones');
    let word = "";
    let at = 0;
    while (at < rest.length && /\S/.test(rest.charAt(at))) {
      PIECE.lastIndex = at;
      const [whole, single, double, escaped, plain] = PIECE.exec(rest) ?? [];
      if (whole === undefined)
        throw new UsageError(
          `the quote ${rest.charAt(at)} is not closed; a name with one in it goes in the other kind`,
        );
      word += single ?? double ?? escaped ?? plain;
      at += whole.length;
    }
    words.push(word);
    rest = rest.slice(at).trimStart();
  }
  return words;
}
