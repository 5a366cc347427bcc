import { UrlError } from "urlop/plugin";
import { segmentsOf } from "./record-system.ts";

// Outside the United States, the code page puts other signs in the place of @, # and $.
const WORD = String.raw`[A-Z@#$\u00a0-\u00ff][A-Z0-9@#$\u00a0-\u00ff{}-]{0,7}`;
const NAME = new RegExp(
  String.raw`^(?<qualifiers>${WORD}(?:\.${WORD})*)(?:(?<dot>\.)|\((?:(?<member>${WORD})|(?<generation>0|[+-]\d{1,3}))\))?$`,
);
const MAX_LENGTH = 44;

/** A URL's path, as z/OS reads it. */
export interface DataSetName {
  /** The full name of what the last name lies in: a partitioned data set or a prefix. Empty if the last name is quoted. */
  parent: string;
  /** The last name, as the server takes it from within the parent. */
  argument: string;
  /** The full name, less any member or generation. If the parent is partitioned, its last qualifier is really a member. */
  full: string;
  /** The name ends in a dot, or is the login's own. */
  isPrefix: boolean;
  member?: string;
  /** Of a generation data group: `0`, `-1` or `+1`. */
  generation?: string;
}

/** Whether a path starts with a quote, as a data set's full name does, and any name of its partial. */
export function isQuoted(path: string): boolean {
  return path.startsWith("/'");
}

/** Reads a path that starts at `home`, the login's prefix. It throws `InvalidUrl` if z/OS can have no such name. */
export function parseDataSetName(path: string, home: string): DataSetName {
  const segments = segmentsOf(path);
  const isFull = isQuoted(path);
  let parent = isFull ? "" : home;
  let name: DataSetName = { parent: "", argument: "", full: home.replace(/\.$/, ""), isPrefix: home.endsWith(".") };
  for (const [at, argument] of segments.entries()) {
    const parts = NAME.exec(isFull && at === 0 ? argument.replace(/^'(.*)'$/, "$1") : argument)?.groups;
    if (!parts || name.member || name.generation) {
      throw new UrlError(
        "InvalidUrl",
        `z/OS does not allow the name ${JSON.stringify(argument)}: each qualifier and member has 1 to 8 letters, digits, @, # or $, and starts with no digit`,
      );
    }
    const { qualifiers = "", dot, member, generation } = parts;
    const full = parent ? `${parent.replace(/\.$/, "")}.${qualifiers}` : qualifiers;
    // A member's name does not count, and the last name may be one.
    const mayBeMember = at === segments.length - 1 && parent !== "" && !/[.(]/.test(argument) && !parent.endsWith(".");
    if (full.length > MAX_LENGTH && !mayBeMember)
      throw new UrlError("InvalidUrl", `z/OS does not allow a data set's name of more than ${MAX_LENGTH} characters`);
    name = { parent, argument, full, isPrefix: dot !== undefined, member, generation };
    parent = full + (dot ?? "");
  }
  return name;
}
