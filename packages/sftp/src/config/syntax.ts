import { settingError, type UrlError } from "urlop/plugin";

/** A line of a config file that is not blank or a comment. */
export interface Line {
  /** In lower case. */
  keyword: string;
  /** The text after the keyword, with its quotes and any comment. */
  rest: string;
  path: string;
  number: number;
}

/** A keyword, perhaps in quotes, and the spaces or the `=` after it. */
const KEYWORD = /^"?([^\s="]*)"?\s*=?\s*/;

/** Cuts a config into lines. Their arguments are left for {@link argumentsOf}, so a fault in one that is not used does no harm. */
export function linesOf(texts: readonly string[], path: string): Line[] {
  return texts.flatMap((untrimmed, at) => {
    const text = untrimmed.trim();
    if (text === "" || text.startsWith("#")) return [];
    const [start = "", keyword = ""] = KEYWORD.exec(text) ?? [];
    return [{ keyword: keyword.toLowerCase(), rest: text.slice(start.length), path, number: at + 1 }];
  });
}

/** A line's arguments, without their quotes and escapes. A `#` starts a comment only where an argument could start. */
export function argumentsOf(line: Line): string[] {
  const { rest } = line;
  const words: string[] = [];
  let word: string | undefined;
  let quote = "";
  for (let at = 0; at < rest.length; at++) {
    const char = rest.charAt(at);
    if (!quote && (char === " " || char === "\t")) {
      if (word !== undefined) words.push(word);
      word = undefined;
      continue;
    }
    if (word === undefined && char === "#") break;
    word ??= "";
    // Any other backslash stays, as in a path on Windows.
    if (char === "\\" && (quote ? /['"\\]/ : /['"\\ ]/).test(rest.charAt(at + 1))) word += rest.charAt(++at);
    else if (char === quote) quote = "";
    else if (!quote && (char === '"' || char === "'")) quote = char;
    else word += char;
  }
  if (quote) throw lineError(line, "a quote is not closed");
  return word === undefined ? words : [...words, word];
}

/** The file and line, for a message. */
export function placeOf({ path, number }: Line): string {
  return `${path}, line ${number}`;
}

/** The error for a fault in a line. */
export function lineError(line: Line, fault: string): UrlError {
  return settingError(`${placeOf(line)}: ${fault}`);
}
