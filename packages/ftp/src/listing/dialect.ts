import type { UrlInfo } from "urlop/plugin";

/** Reads line number `at`. Gives "no entry" for a heading or the like, and `undefined` for a line it does not know. */
export type LineReader = (line: string, at: number) => UrlInfo | "no entry" | undefined;

/** One format of LIST. It gets all the lines, since some can be parsed only by comparison with the others. */
export type Dialect = (lines: readonly string[], now: Date) => LineReader;

/** The named groups of a match. */
export type Parts = Partial<Record<string, string>>;

/** Matches a sticky pattern at `start`, which leaves the end of the match in its `lastIndex`. */
export function matchAt(pattern: RegExp, line: string, start: number): Parts | undefined {
  pattern.lastIndex = start;
  return pattern.exec(line)?.groups;
}

const SAMPLE_SIZE = 1000;

/**
 * Parses lines spread evenly over a listing, to learn its layout. The limit keeps a huge listing from delaying its
 * first entry.
 */
export function sample<T>(lines: readonly string[], read: (line: string) => T | undefined): T[] {
  const found: T[] = [];
  const step = Math.max(1, lines.length / SAMPLE_SIZE);
  for (let at = 0; at < lines.length; at += step) {
    const value = read(lines[Math.floor(at)] ?? "");
    if (value !== undefined) found.push(value);
  }
  return found;
}

/** A count in decimal digits. Servers that overflow send negative or 20-digit sizes, which are unknown. */
export function parseSize(text: string | undefined): number | undefined {
  if (text === undefined || !/^\d+$/.test(text)) return undefined;
  const size = Number(text);
  return Number.isSafeInteger(size) ? size : undefined;
}
