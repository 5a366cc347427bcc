import { types } from "node:util";
import { UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";

/** The most entries in one directory. It stops a server whose listing never ends. */
const MAX_ENTRIES = 2_000_000;

const TYPES: readonly unknown[] = ["file", "directory", "symlink", "other"];

const isAmount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isText = (value: unknown): boolean => typeof value === "string";

const isTime = (value: unknown): boolean => types.isDate(value) && !Number.isNaN(value.getTime());

const OPTIONAL_FIELDS = Object.entries({
  size: isAmount,
  sizeIsEstimate: (value: unknown): boolean => value === true,
  modified: isTime,
  timePrecision: isAmount,
  permissions: isAmount,
  hardLinks: isAmount,
  version: isText,
  owner: isText,
  group: isText,
  linkTarget: isText,
});

/** The error for an answer that breaks the protocol interface. */
export function protocolViolation(method: string, problem: string): UrlError {
  return new UrlError("Failed", `the protocol's ${method} ${problem}`);
}

/** Checks a protocol's entry, and copies the fields that belong to a UrlInfo. */
function checkedInfo(method: string, value: unknown): UrlInfo {
  const given = Object(value) as Record<string, unknown>;
  if (!isText(given.name)) throw protocolViolation(method, "gave an entry with no name");
  if (!TYPES.includes(given.type))
    throw protocolViolation(method, `gave an entry whose type is not one of ${TYPES.join(", ")}`);
  const info: Record<string, unknown> = { name: given.name, type: given.type };
  for (const [field, isValid] of OPTIONAL_FIELDS) {
    if (given[field] === undefined || given[field] === null) continue;
    if (!isValid(given[field])) throw protocolViolation(method, `gave an entry with an invalid ${field}`);
    // Under Jest, a Date from Node's own modules is no instance of the app's Date.
    info[field] = field === "modified" ? new Date(given[field] as Date) : given[field];
  }
  return info as unknown as UrlInfo;
}

const ANSWER_TESTS: Record<string, (answer: unknown) => boolean> = {
  operationRealPath: isText,
  operationSignedUrl: isText,
  operationTimes: (answer) => Array.isArray(answer) && answer.every((time) => time === undefined || isTime(time)),
  operationChecksum: (answer) => isText(Object(answer).algorithm) && isText(Object(answer).digest),
};

/** Checks the answer to any request but a get or a listing. */
export function checkedAnswer(method: string, answer: unknown): unknown {
  if (ANSWER_TESTS[method]?.(answer) === false) throw protocolViolation(method, "gave an answer of the wrong shape");
  return method === "operationStat" ? checkedInfo(method, answer) : answer;
}

/** Checks the values of one stream in turn. `accept` gives `undefined` for one that is to be left out. */
export interface StreamCheck {
  accept(value: unknown): unknown;
  end?(): void;
}

export const chunkCheck: StreamCheck = {
  accept(value) {
    if (!types.isUint8Array(value))
      throw protocolViolation("operationGet", `yielded a ${typeof value} in place of a Uint8Array`);
    return value.length ? value : undefined;
  },
};

/** Leaves out `.` and `..`. A name that could lead out of the directory fails the listing, after the other entries. */
export function listingCheck(): StreamCheck {
  let count = 0;
  let refused: string | undefined;
  return {
    accept(value) {
      if (++count > MAX_ENTRIES)
        throw new UrlError("LimitExceeded", `the directory has more than ${MAX_ENTRIES} entries`);
      const info = checkedInfo("operationListChildren", value);
      if (info.name === "." || info.name === "..") return undefined;
      if (/^[^/\0]+$/.test(info.name)) return info;
      refused ??= info.name;
      return undefined;
    },
    end() {
      if (refused === undefined) return;
      throw new UrlError("Parse", `the listing is incomplete: refused the unsafe name ${JSON.stringify(refused)}`);
    },
  };
}
