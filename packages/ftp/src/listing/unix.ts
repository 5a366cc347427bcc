import { encodeName, type UrlInfo } from "urlop/plugin";
import { decodings } from "./decodings.ts";
import { type LineReader, parseSize, sample } from "./dialect.ts";
import { type LsColumns, readLsColumns } from "./ls-columns.ts";
import { learnPadding } from "./ls-padding.ts";

// Some small servers leave out the rights of "others". A mark for an ACL may follow, and a link count may touch it.
const MODE = /^[-bcdDeflnpPsw?](?:[-r][-w][-xsStTlL]){2,3}[+@.*]?(?=[ \t\d])/;
const TYPES: Partial<Record<string, UrlInfo["type"]>> = { "-": "file", f: "file", d: "directory", l: "symlink" };
const ARROW = " -> ";
const TOTAL = /^(\D{1,24}?) ?:? +-?\d[\d.,]*[kKMGT]?B? *$/;
const TOTAL_WORDS = new Set([
  ..."total totale totaal totalt gesamt insgesamt summe samtals yhteensä kokku viso kopā összesen toplam".split(" "),
  ..."razem celkem celkom ukupno skupaj итого всего загалом усього разом общо укупно σύνολο jumlah tổng".split(" "),
  ..."合計 总用量 总计 總計 總用量 합계 총".split(" "),
  "i alt",
]);
const DIRECTORY_HEADING = /^(?:\.|\.?\/.*):$/s;

/** The output of `ls -l`, and of the many servers that imitate it. */
export function unix(lines: readonly string[], now: Date): LineReader {
  const columnsOf = (line: string): LsColumns | undefined => {
    const mode = MODE.exec(line)?.[0];
    return mode === undefined ? undefined : readLsColumns(line, mode.length, now);
  };
  let padding: ((entry: LsColumns) => number) | undefined;

  return (line, at) => {
    const columns = columnsOf(line);
    // Only the first line may be a directory heading. A later one starts another directory, so it is reported as not
    // understood.
    if (!columns) return isTotal(line) || (at === 0 && DIRECTORY_HEADING.test(line)) ? "no entry" : undefined;
    if (!columns.rest.startsWith(" ")) return toInfo(line, columns, columns.rest);
    padding ??= learnPadding(sample(lines, columnsOf));
    return toInfo(line, columns, columns.rest.slice(padding(columns)));
  };
}

function isTotal(line: string): boolean {
  const word = TOTAL.exec(line)?.[1];
  return word !== undefined && [...decodings(word)].some((decoding) => TOTAL_WORDS.has(decoding));
}

function toInfo(line: string, { words, date }: LsColumns, text: string): UrlInfo {
  const type = TYPES[line.charAt(0)] ?? "other";
  const size = parseSize(words.at(-1)?.trimStart());
  const arrow = type === "symlink" ? findArrow(text, size) : -1;
  const [owner, group] = ownerAndGroup(words);
  return {
    name: arrow === -1 ? text : text.slice(0, arrow),
    type,
    size: type === "file" ? size : undefined,
    modified: date.time.modified,
    timePrecision: date.time.timePrecision,
    permissions: permissionsOf(line.slice(1, 10)),
    owner,
    group,
    linkTarget: (arrow !== -1 && text.slice(arrow + ARROW.length)) || undefined,
  };
}

/** The name and the target may both hold arrows. The size of a link is the length of its target in bytes. */
function findArrow(text: string, size: number | undefined): number {
  const first = text.indexOf(ARROW, 1);
  if (first === text.lastIndexOf(ARROW)) return first;
  let bytesLeft = encodeName(text).length;
  let byCharacters: number | undefined;
  for (let from = 0, at = first; at !== -1; from = at, at = text.indexOf(ARROW, at + 1)) {
    bytesLeft -= encodeName(text.slice(from, at)).length;
    if (bytesLeft - ARROW.length === size) return at;
    // The listing may have been decoded from a charset with one byte to a character.
    if (text.length - at - ARROW.length === size) byCharacters = at;
  }
  return byCharacters ?? first;
}

function ownerAndGroup(words: readonly string[]): [owner?: string, group?: string] {
  const hasLinkCount = /^[ \t]*\d+$/.test(words[0] ?? "");
  // A device has "major, minor" in place of a size.
  const hasMajor = /^[ \t]*\d+,$/.test(words.at(-2) ?? "");
  const names = words.slice(hasLinkCount ? 1 : 0, hasMajor ? -2 : -1);
  if (names.length <= 2) return [names[0]?.trim(), names[1]?.trim()];
  // Split at a gap wider than one space. With none, assume that the group holds the space, as "Domain Users" does.
  const wide = names.findIndex((word, at) => at > 0 && /^(?: {2}|\t)/.test(word));
  const split = Math.max(wide, 1);
  return [names.slice(0, split).join("").trim(), names.slice(split).join("").trim()];
}

function permissionsOf(rights: string): number | undefined {
  if (!/^[-a-zA-Z]{9}$/.test(rights)) return undefined;
  let bits = 0;
  for (let at = 0; at < 9; at++) {
    const letter = rights.charAt(at);
    if ("rwxst".includes(letter)) bits |= 0o400 >> at;
    // Solaris writes "l" for set-group-id without execute, which it takes as mandatory locking.
    if ("sStTlL".includes(letter)) bits |= 0o4000 >> Math.floor(at / 3);
  }
  return bits;
}
