import type { UrlInfo } from "urlop/plugin";
import { type LineReader, parseSize, sample } from "./dialect.ts";
import { NUMERIC_DATE, numericDates } from "./numeric-date.ts";

const ENTRY = new RegExp(
  String.raw`^ *${NUMERIC_DATE} +(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d))?(?: ?(?<half>[AP])M?)?` +
    String.raw`(?<column> +(?:<(?<kind>DIR|JUNCTION|SYMLINKD?)>|(?<size>-?\d[\d,.]*)))(?<gap> +)(?=.)`,
  "is",
);
const HEADING = /^ *(?:Volume in drive [A-Z] |Volume Serial Number is |Directory of (?:[A-Z]:|[\\/]))/;
const FOOTER = /^ *\d+ (?:File|Dir)\(s\) +\d[\d,.]* bytes(?: free)? *$/i;
/** IIS gives the size or "<DIR>" this many columns after the time, counting the spaces on both sides. */
const IIS_WIDTH = 22;
const IIS_DIRECTORY = "       <DIR>";

/** Where the size or kind ends, and how many spaces follow it. */
interface Layout {
  end: number;
  gap: number;
  hasSize: boolean;
}

/** The style of the DOS `dir` command, which IIS uses unless told otherwise. */
export function dos(lines: readonly string[], now: Date): LineReader {
  const timeOf = numericDates(lines, ENTRY, now);
  let nameStart: ((layout: Layout) => number) | undefined;

  return (line) => {
    const match = ENTRY.exec(line);
    if (!match?.groups) return HEADING.test(line) || FOOTER.test(line) ? "no entry" : undefined;
    const { date = "", column = "", kind, size } = match.groups;
    const layout = layoutOf(match);
    const isIis = size ? column.length === IIS_WIDTH - 1 : column === IIS_DIRECTORY;
    nameStart ??= learnNameStart(sample(lines, (each) => ENTRY.exec(each) ?? undefined).map(layoutOf));
    const start = isIis ? layout.end + IIS_WIDTH - column.length : nameStart(layout);
    const text = line.slice(Math.min(start, layout.end + layout.gap));
    const time = timeOf(date, match.groups);
    if (!kind) return { name: text, type: "file", size: parseSize(withoutGrouping(size ?? "")), ...time };
    return kind.toUpperCase() === "DIR" ? { name: text, type: "directory", ...time } : { ...link(text), ...time };
  };
}

function layoutOf(match: RegExpExecArray): Layout {
  const gap = match.groups?.gap?.length ?? 1;
  return { end: match[0].length - gap, gap, hasSize: match.groups?.size !== undefined };
}

/** Other servers start every name in one column, or after one gap. Any space past that belongs to the name. */
function learnNameStart(layouts: readonly Layout[]): (layout: Layout) => number {
  const column = Math.min(...layouts.map(({ end, gap }) => end + gap));
  const endsOfAligned = new Set(layouts.filter(({ end, gap }) => end + gap === column).map(({ end }) => end));
  if (endsOfAligned.size > 1) return ({ end }) => Math.max(column, end + 1);
  const narrowest = (hasSize: boolean): number =>
    Math.min(...layouts.filter((layout) => layout.hasSize === hasSize).map(({ gap }) => gap));
  const [afterSize, afterKind] = [narrowest(true), narrowest(false)];
  return ({ end, hasSize }) => end + (hasSize ? afterSize : afterKind);
}

function withoutGrouping(size: string): string {
  return /^\d{1,3}(?:[,.]\d{3})+$/.test(size) ? size.replace(/\D/g, "") : size;
}

function link(text: string): UrlInfo {
  const bracket = text.endsWith("]") ? text.lastIndexOf(" [") : -1;
  if (bracket < 1) return { name: text, type: "symlink" };
  return { name: text.slice(0, bracket), type: "symlink", linkTarget: text.slice(bracket + 2, -1) || undefined };
}
