import { type LsDate, readLsDate } from "./ls-date.ts";

/** What follows the mode in a line of `ls -l`. */
export interface LsColumns {
  /** The words before the date, each with the blanks before it. The last is the size. */
  words: string[];
  date: LsDate;
  /** The name, with any padding: all that follows the date and one separator. */
  rest: string;
}

/** Link count, owner, group and size. */
const USUAL_WORDS = 4;
/** Leaves room for spaces in the owner and group, and bounds the work on a hostile line. */
const MAX_WORDS = 24;
const WORD = /[ \t]*[^ \t]+(?=[ \t])/y;
const NUMBER = /^[ \t]*-?\d+$/;
/** Such as "4.0K", "?", or a size so long that it has run into the group. */
const ODD_SIZE = /\d|^[ \t]*[?-]$/;

/**
 * Finds the size and date in a line, from `start` on. The first match wins, since the name may look like a size and
 * date too.
 */
export function readLsColumns(line: string, start: number, now: Date): LsColumns | undefined {
  const words: string[] = [];
  let fallback: LsColumns | undefined;
  for (let at = start; words.length < (fallback ? USUAL_WORDS : MAX_WORDS); ) {
    WORD.lastIndex = at;
    const word = WORD.exec(line)?.[0];
    if (word === undefined) break;
    words.push(word);
    at += word.length;
    if (!NUMBER.test(word) && !(words.length >= USUAL_WORDS - 1 && ODD_SIZE.test(word))) continue;
    const date = readLsDate(line, afterBlanks(line, at), now);
    if (!date || (date.doubtful && words.length < USUAL_WORDS)) continue;
    const rest = line.slice(date.end + 1);
    if (words.length > 1) return { words, date, rest };
    // "1 jan 20 2048" is a size and a date, unless a date follows: then it is a link count, owner, group and size.
    fallback = { words: [word], date, rest };
  }
  return fallback;
}

function afterBlanks(line: string, start: number): number {
  let at = start;
  while (line[at] === " " || line[at] === "\t") at++;
  return at;
}
