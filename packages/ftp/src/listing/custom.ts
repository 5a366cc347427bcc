import { types } from "node:util";
import { toUrlError, UrlError, type UrlInfo } from "urlop/plugin";
import type { LineReader } from "./dialect.ts";

/** The setting `ftp.listParser`. It gives `null` for a line that is no entry, and `undefined` for one it does not know. */
export type ListParser = (line: string, index: number, lines: readonly string[]) => UrlInfo | null | undefined;

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) >= 0;
const isString = (value: unknown): boolean => typeof value === "string";

const FIELDS: Record<keyof UrlInfo, (value: unknown) => boolean> = {
  name: (value) => typeof value === "string" && /^[^/\0]+$/.test(value),
  type: (value) => typeof value === "string" && /^(file|directory|symlink|other)$/.test(value),
  modified: (value) => types.isDate(value) && Number.isFinite(value.getTime()),
  sizeIsEstimate: (value) => value === true,
  size: isCount,
  permissions: isCount,
  hardLinks: isCount,
  timePrecision: isCount,
  owner: isString,
  group: isString,
  version: isString,
  linkTarget: isString,
};

/**
 * Puts the user's parser ahead of `builtIn`. A throw or a bad entry fails the whole listing. That error has no `detail`,
 * so that it is not taken for the server's refusal, after which another command would be tried.
 */
export function withParser(parser: ListParser, lines: readonly string[], builtIn: LineReader): LineReader {
  const frozen = Object.freeze([...lines]);
  return (line, at) => {
    try {
      const entry = parser(line, at, frozen);
      if (entry === null) return "no entry";
      if (entry !== undefined) return checkedCopy(entry);
    } catch (cause) {
      const shown = JSON.stringify(line.slice(0, 200));
      const message = `the setting ftp.listParser is not valid for the line ${shown}: ${toUrlError(cause).message}`;
      throw new UrlError("Parse", message, { cause });
    }
    return builtIn(line, at);
  };
}

function checkedCopy(entry: UrlInfo): UrlInfo {
  if (types.isPromise(entry)) {
    entry.catch(() => {});
    throw new Error("it gave a promise, and must answer at once");
  }
  const copy: Record<string, unknown> = {};
  for (const [field, isValid] of Object.entries(FIELDS)) {
    const value: unknown = Object(entry)[field] ?? undefined;
    if (value === undefined && field !== "name" && field !== "type") continue;
    if (!isValid(value)) throw new Error(`it gave an entry with an invalid ${field}`);
    copy[field] = types.isDate(value) ? new Date(value.getTime()) : value;
  }
  return copy as unknown as UrlInfo;
}
