import { type LineReader, parseSize } from "./dialect.ts";
import { NUMERIC_DATE, numericDates } from "./numeric-date.ts";

const ENTRY = new RegExp(
  String.raw`^ *(?<size>\d+)(?<attributes>(?: +(?:DIR|[AHRS]{1,4})){0,5}) +${NUMERIC_DATE}` +
    String.raw` +(?<hour>\d\d?):(?<minute>\d\d) {1,2}(?<name>.+)$`,
  "s",
);

/** OS/2: size, attributes, date and time, then two spaces and the name. */
export function os2(lines: readonly string[], now: Date): LineReader {
  const timeOf = numericDates(lines, ENTRY, now);
  return (line) => {
    const parts = ENTRY.exec(line)?.groups;
    if (!parts) return undefined;
    const { name = "", attributes = "", date = "", size } = parts;
    const time = timeOf(date, parts);
    if (attributes.includes("DIR")) return { name, type: "directory", ...time };
    return { name, type: "file", size: parseSize(size), ...time };
  };
}
