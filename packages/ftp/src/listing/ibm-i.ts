import type { UrlInfo } from "urlop/plugin";
import { type LineReader, parseSize } from "./dialect.ts";
import { NUMERIC_DATE, numericDates } from "./numeric-date.ts";

// A member of a database file has no size or date.
const ENTRY = new RegExp(
  String.raw`^(?<owner>\S{1,10})? +(?:(?<size>\d+) +${NUMERIC_DATE} +(?<hour>\d\d)[:.](?<minute>\d\d)[:.](?<second>\d\d) +` +
    String.raw`|(?=\*(?:MEM|MBR) ))(?<kind>\*[A-Z]{2,9}) (?<rest>.+)$`,
  "s",
);
const KIND_WIDTH = 10;
const TYPES: Partial<Record<string, UrlInfo["type"]>> = {
  "*STMF": "file",
  "*DSTMF": "file",
  "*DOC": "file",
  "*MEM": "file",
  "*MBR": "file",
  "*FILE": "file",
  "*SAVF": "file",
  "*DIR": "directory",
  "*DDIR": "directory",
  "*FLR": "directory",
  "*LIB": "directory",
  "*SYMLNK": "symlink",
};
const MEMBERS = new Set<string | undefined>(["*MEM", "*MBR"]);
/** For any other kind the size is the storage that the object takes, and not what RETR delivers. */
const STREAMS = new Set(["*STMF", "*DSTMF", "*DOC"]);

/** IBM i (AS/400) in its own style: owner, size, date, time, the kind of object and the name. */
export function ibmI(lines: readonly string[], now: Date): LineReader {
  const timeOf = numericDates(lines, ENTRY, now);
  return (line, at) => {
    const parts = ENTRY.exec(line)?.groups;
    if (!parts) return undefined;
    const { owner, date, kind = "", rest = "" } = parts;
    const textStart = rest.search(/[^ ]/);
    if (textStart === -1) return undefined;
    const text = rest.slice(Math.min(textStart, KIND_WIDTH - kind.length));
    // The slash marks what can be entered, and is no part of the name.
    const marked = text.length > 1 && text.endsWith("/");
    const name = marked ? text.slice(0, -1) : text;
    // A database file holds members, which are listed after it. A save file has none, and is fetched whole.
    const hasMembers = kind === "*FILE" && MEMBERS.has(ENTRY.exec(lines[at + 1] ?? "")?.groups?.kind);
    const type = marked || hasMembers ? "directory" : (TYPES[kind] ?? "other");
    const size = type === "file" && STREAMS.has(kind) ? parseSize(parts.size) : undefined;
    return { name, type, size, ...(date === undefined ? {} : timeOf(date, parts)), owner };
  };
}
