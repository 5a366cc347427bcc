import { matchAt, type Parts } from "./dialect.ts";
import { monthNamed } from "./months.ts";
import { fullYear } from "./numeric-date.ts";
import { type ListedTime, listedTime, recentTime } from "./time.ts";

/** The date in a line of `ls -l`. */
export interface LsDate {
  time: ListedTime;
  /** Where in the line it ends. */
  end: number;
  /** How much narrower it is than a date with a time of day, and so how much padding may follow. */
  slack: number;
  /** Its month is a bare number or an unknown word, so it may be other columns that happen to look like a date. */
  doubtful: boolean;
}

/** The Chinese, Japanese or Korean sign for "year", "month" or "day", in any charset. Shift JIS may end it in ASCII. */
const SIGN = String.raw`(?:[\u0080-\uffff]{1,2}|[\udc80-\udcff][@-~])`;
const DAY = String.raw`(?<day>\d\d?)(?:[.,]|${SIGN})?`;
const TIME = String.raw`(?<hour>\d\d?)[:.](?<minute>\d\d?)(?::(?<second>\d\d)(?:\.(?<fraction>\d{1,9}))?)?`;
// `ls -lT` gives the year after the seconds.
const TIME_OR_YEAR = String.raw`(?<last> +(?:${TIME}(?:(?<=:\d\d:\d\d) (?<lateYear>\d{4}))?|(?<year>\d{4})(?:${SIGN})?))`;
// These forms are not those of `ls`, so nothing says how far a date with no time is padded.
const TIME_OR_BLANKS = String.raw`(?: {1,2}${TIME}(?: ?(?<half>[AP])M)?| {0,6}(?! +\d\d?:\d\d))`;
const YEAR = String.raw`(?<year>\d\d(?:\d\d)?)`;
const ZONE = String.raw`(?<=:\d\d:\d\d(?:\.\d{1,9})?) [+-]\d{4}`;

const form = (pattern: string): RegExp => new RegExp(String.raw`${pattern}(?=[ \t].)`, "sy");
const NAMED_MONTH = [
  // VShell gives both the year and the time.
  form(String.raw`(?<month>[^ ]{1,24}) +(?<day>\d\d?), +(?<year>\d{4})(?<last> +${TIME}(?: ?(?<half>[AP])M)?)`),
  form(String.raw`(?<month>\d\d?${SIGN}|[^ ]{1,24}(?= )) *${DAY}${TIME_OR_YEAR}`),
  form(String.raw`${DAY} +(?<month>(?!\d+ )[^ ]{1,24})${TIME_OR_YEAR}`),
];
/** Dates in one piece, or with the year first. */
const COMPACT = [
  form(String.raw`(?<year>\d{4})(?:[-/]|${SIGN} *)(?<month>\d\d?)(?:[-/]|${SIGN} *)${DAY}(?:[ T]${TIME}(?:${ZONE})?)?`),
  form(String.raw`(?<month>\d\d)-(?<day>\d\d) (?:${TIME}| ?(?<year>\d{4}))`),
  // If a year or a time follows, the first number was the size.
  form(String.raw`(?<year>\d{4}) +(?<month>\d\d?)${SIGN} *${DAY}(?! +(?:\d{4}|\d\d?[:.]\d))`),
  form(String.raw`(?<year>\d{4})\.(?<month>\d\d)\.(?<day>\d\d)${TIME_OR_BLANKS}`),
  form(String.raw`(?<day>\d\d?)\.(?<month>\d\d?)\.${YEAR}${TIME_OR_BLANKS}`),
  form(String.raw`(?<day>\d\d?)-(?<month>[A-Za-z]{3})-${YEAR}${TIME_OR_BLANKS}`),
  form(String.raw`(?<month>[A-Za-z]{3})-(?<day>\d\d?)-${YEAR}${TIME_OR_BLANKS}`),
  form(String.raw`(?<either>\d\d?)[-/](?<or>\d\d?)[-/](?<year>\d{4})${TIME_OR_BLANKS}`),
];

/** Reads the date that starts at `start`, if one does and a name follows it. */
export function readLsDate(line: string, start: number, now: Date): LsDate | undefined {
  for (const pattern of NAMED_MONTH) {
    const parts = matchAt(pattern, line, start);
    if (!parts) continue;
    const { month = "", last = "" } = parts;
    const named = /^\d+$/.test(month) ? undefined : monthNamed(month);
    return {
      time: timeOf(parts, named ?? Number(month), now),
      end: pattern.lastIndex,
      slack: Math.max(0, " hh:mm".length - last.length),
      doubtful: named === undefined,
    };
  }
  for (const pattern of COMPACT) {
    const matched = matchAt(pattern, line, start);
    if (!matched) continue;
    const parts = matched.either === undefined ? matched : { ...matched, ...dayAndMonth(matched) };
    const { month = "" } = parts;
    const time = timeOf(parts, /^\d*$/.test(month) ? Number(month) : (monthNamed(month) ?? 0), now);
    return { time, end: pattern.lastIndex, slack: parts.hour === undefined ? 1 : 0, doubtful: false };
  }
  return undefined;
}

/** Tells the day from the month in "24-04-2003". Where either could be the month, the time stays unknown. */
function dayAndMonth({ either, or }: Parts): Parts {
  if (Number(either) > 12 || Number(either) === Number(or)) return { day: either, month: or };
  return Number(or) > 12 ? { day: or, month: either } : {};
}

// The zone of a full ISO time is ignored, so that every LIST time is the server's local time and gets the same
// correction.
function timeOf(parts: Parts, month: number, now: Date): ListedTime {
  const year = parts.year ?? parts.lateYear;
  const day = Number(parts.day);
  return year === undefined
    ? recentTime(month, day, parts, now)
    : listedTime(year.length === 2 ? fullYear(Number(year)) : Number(year), month, day, parts);
}
