import { monthNamed } from "./months.ts";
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

/** The Chinese, Japanese or Korean sign for "year", "month" or "day", in any charset. */
const SIGN = String.raw`[\u0080-\uffff]{1,2}`;
const DAY = String.raw`(?<day>\d\d?)(?:[.,]|${SIGN})?`;
const TIME = String.raw`(?<hour>\d\d?)[:.](?<minute>\d\d?)(?::(?<second>\d\d)(?:\.(?<fraction>\d{1,9}))?)?`;
// `ls -lT` gives the year after the seconds.
const TIME_OR_YEAR = String.raw`(?<last> +(?:${TIME}(?:(?<=:\d\d:\d\d) (?<lateYear>\d{4}))?|(?<year>\d{4})(?:${SIGN})?))`;
const ZONE = String.raw`(?<=:\d\d:\d\d(?:\.\d{1,9})?) [+-]\d{4}`;

const form = (pattern: string): RegExp => new RegExp(String.raw`${pattern}(?=[ \t].)`, "sy");
const NAMED_MONTH = [
  form(String.raw`(?<month>\d\d?${SIGN}|[^ ]{1,24}(?= )) *${DAY}${TIME_OR_YEAR}`),
  form(String.raw`${DAY} +(?<month>(?!\d+ )[^ ]{1,24})${TIME_OR_YEAR}`),
];
const ISO = [
  form(String.raw`(?<year>\d{4})(?:[-/]|${SIGN} *)(?<month>\d\d?)(?:[-/]|${SIGN} *)${DAY}(?:[ T]${TIME}(?:${ZONE})?)?`),
  form(String.raw`(?<month>\d\d)-(?<day>\d\d) ${TIME}`),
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
  for (const pattern of ISO) {
    const parts = matchAt(pattern, line, start);
    if (!parts) continue;
    const time = timeOf(parts, Number(parts.month), now);
    return { time, end: pattern.lastIndex, slack: parts.hour === undefined ? 1 : 0, doubtful: false };
  }
  return undefined;
}

type Parts = Partial<Record<string, string>>;

function matchAt(pattern: RegExp, line: string, start: number): Parts | undefined {
  pattern.lastIndex = start;
  return pattern.exec(line)?.groups;
}

// The zone of a full ISO time is ignored, so that every LIST time is the server's local time and gets the same
// correction.
function timeOf(parts: Parts, month: number, now: Date): ListedTime {
  const year = parts.year ?? parts.lateYear;
  const day = Number(parts.day);
  return year === undefined ? recentTime(month, day, parts, now) : listedTime(Number(year), month, day, parts);
}
