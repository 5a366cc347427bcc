import type { UrlInfo } from "urlop/plugin";
import { type LineReader, matchAt, type Parts } from "./dialect.ts";
import { monthNamed } from "./months.ts";
import { listedTime } from "./time.ts";

const BLOCK_SIZE = 512;
// A caret escapes the next character.
const FILE = /^(?<file>(?:\^.|[^\s;^])+)(?<version>;\d{1,5})?(?=\s)/;
/** What may follow the name. Each comes at most once, in an order that depends on the server. */
const FIELDS = [
  String.raw`(?<day>\d\d?)-(?<month>[A-Z]{3})-(?<year>\d{4})` +
    String.raw`(?:\s+(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:\.(?<fraction>\d+))?)?)?`,
  // The size is "used" or "used/allocated", in blocks or with a unit, or stars where it is too wide.
  String.raw`(?<used>\d+(?:\.\d+(?=[KMGT]B))?|\*+)(?<unit>[KMGT]?B)?(?:/(?:[\d.]+(?:[KMGT]?B)?|\*+))?`,
  String.raw`\((?<protection>[RWED]*(?:,[RWED]*){3})\)`,
  // An owner that is too long for its column loses the closing bracket. Some servers give no brackets at all.
  String.raw`\[(?:(?<group>[^\],]+),)?(?<owner>[^\],]+(?=\])|[^\],\s]+)\]?`,
  String.raw`(?<owner>[A-Z][\w$]*)(?=\s+\()`,
].map((field) => new RegExp(String.raw`\s+${field}(?!\S)`, "iy"));
const CONTINUATION = /^(?:\s+[\d*[(]|[\d/]+\s+\d\d?-[A-Z]{3}-)/i;
/** The name, then the size and date, then the owner and protection. */
const MAX_ENTRY_LINES = 3;
const HEADING = /^(?:Directory )?[\w$:-]+:(?:\[[^\]]*\])+\s*$/;
const FOOTER = /^(?:Grand total|Total) of \d[\d/]* (?:file|block|director)[\w ,./]*$/i;
/** How VMS says that a directory is empty: the wildcard matched nothing. */
const NO_FILES = /^(?:\*\.\*;[0*]?\s+<?%RMS-E-FNF|%DIRECT-W-NOFILES), /;

/** The OpenVMS `DIRECTORY` command. A name loses ".DIR" and the newest version's number. */
export function vms(lines: readonly string[]): LineReader {
  let wrappedUntil = -1;
  let previousFile: string | undefined;

  return (line, at) => {
    if (at <= wrappedUntil || HEADING.test(line) || FOOTER.test(line) || NO_FILES.test(line)) return "no entry";
    let last = at;
    while (last - at + 1 < MAX_ENTRY_LINES && CONTINUATION.test(lines[last + 1] ?? "")) last++;
    for (; last >= at; last--) {
      const parts = readEntry(lines.slice(at, last + 1).join(" "));
      // Without a version or a size, the line is just a word and a date, and not an entry.
      if (!parts?.day || !(parts.version || parts.used)) continue;
      // Versions come newest first, and the bare name means the newest. The older ones need their numbers.
      const entry = toInfo(parts, parts.file === previousFile);
      previousFile = parts.file;
      wrappedUntil = last;
      return entry;
    }
    return undefined;
  };
}

function readEntry(text: string): Parts | undefined {
  const start = FILE.exec(text);
  if (!start) return undefined;
  const parts: Parts = { ...start.groups };
  const unseen = new Set(FIELDS);
  for (let at = start[0].length, end = text.trimEnd().length; at < end; ) {
    const field = [...unseen].find((each) => matchAt(each, text, at));
    if (!field) return undefined;
    Object.assign(parts, matchAt(field, text, at));
    at = field.lastIndex;
    unseen.delete(field);
  }
  return parts;
}

function toInfo(parts: Parts, isOlder: boolean): UrlInfo {
  const { file: listed = "", version = "", month = "", owner, group, protection } = parts;
  // VMS ignores case, and older disks list everything in capitals. A name with small letters was given them on purpose.
  const file = /[a-z]/.test(listed) ? listed : listed.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
  const details = {
    ...listedTime(Number(parts.year), monthNamed(month) ?? 0, Number(parts.day), parts),
    permissions: protection === undefined ? undefined : permissionsOf(protection.toUpperCase()),
    owner,
    group,
  };
  if (/.\.DIR$/i.test(file) && !isOlder) return { name: file.slice(0, -".DIR".length), type: "directory", ...details };
  const name = isOlder ? file + version : file;
  const unit = parts.unit ? 1024 ** "BKMGT".indexOf(parts.unit.charAt(0).toUpperCase()) : BLOCK_SIZE;
  const size = Math.round(Number(parts.used) * unit);
  if (!Number.isSafeInteger(size)) return { name, type: "file", ...details };
  return { name, type: "file", size, sizeIsEstimate: true, ...details };
}

/** The rights are those of system, owner, group and world. Unix has no bits for the first, nor for "delete". */
function permissionsOf(protection: string): number {
  const digit = (rights: string): number =>
    (rights.includes("R") ? 4 : 0) | (rights.includes("W") ? 2 : 0) | (rights.includes("E") ? 1 : 0);
  const [, ...classes] = protection.split(",");
  return classes.reduce((bits, rights) => (bits << 3) | digit(rights), 0);
}
