import type { UrlInfo } from "urlop/plugin";

const MINUTE = 60_000;
const DAY = 86_400_000;
/** The most years between two leap days, as from 2096 to 2104. */
const LEAP_GAP = 8;

/** When an entry was changed, and how exactly that is known. */
export type ListedTime = Pick<UrlInfo, "modified" | "timePrecision">;

/** A time of day in digits, as far as the listing gives it. */
export interface Clock {
  hour?: string;
  minute?: string;
  second?: string;
  fraction?: string;
  /** "A" or "P", on a clock of twelve hours. */
  half?: string;
}

/** Reads a date and time as UTC. One that is not in the calendar is unknown, where `Date` would roll it over. */
export function listedTime(year: number, month: number, day: number, clock: Clock = {}): ListedTime {
  const hour = hourOfDay(Number(clock.hour ?? 0), clock.half);
  const minute = Number(clock.minute ?? 0);
  const second = Number(clock.second ?? 0);
  // Second 60 is a leap second.
  if (!(year >= 1000 && month >= 1 && month <= 12 && day >= 1 && hour < 24 && minute < 60 && second <= 60)) return {};
  const midnight = Date.UTC(year, month - 1, day);
  if (day > 28 && midnight >= Date.UTC(year, month, 1)) return {};
  const milliseconds = clock.fraction ? Number(clock.fraction.slice(0, 3).padEnd(3, "0")) : 0;
  return {
    modified: new Date(midnight + (hour * 60 + minute) * MINUTE + second * 1000 + milliseconds),
    timePrecision: clock.hour === undefined ? DAY : clock.second === undefined ? MINUTE : undefined,
  };
}

function hourOfDay(hour: number, half: string | undefined): number {
  return half === undefined || hour > 12 ? hour : (hour % 12) + (half.toUpperCase() === "P" ? 12 : 0);
}

/** Whether a time is in the past. It allows a day, since the server's zone may be ahead of UTC. */
export function isPast({ modified }: ListedTime, now: Date): boolean {
  return modified !== undefined && modified.getTime() <= now.getTime() + DAY;
}

/** Reads a date that has no year as the latest one that is not in the future. */
export function recentTime(month: number, day: number, clock: Clock, now: Date): ListedTime {
  const latest = now.getUTCFullYear() + (month === 1 ? 1 : 0);
  for (let year = latest; year >= latest - LEAP_GAP; year--) {
    const time = listedTime(year, month, day, clock);
    if (isPast(time, now)) return time;
  }
  return {};
}
