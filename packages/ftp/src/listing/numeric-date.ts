import { sample } from "./dialect.ts";
import { type Clock, isPast, type ListedTime, listedTime } from "./time.ts";

/** The positions of the year, month and day in a date. */
type Order = readonly [year: number, month: number, day: number];

const MONTH_FIRST: Order = [2, 0, 1];
const DAY_FIRST: Order = [2, 1, 0];
const YEAR_FIRST: Order = [0, 1, 2];

/** The pattern of a date in digits, in any order, as the group `date`. */
export const NUMERIC_DATE = String.raw`(?<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4})`;

/**
 * Makes a parser for dates such as "03/04/05", whose field order depends on the server's configuration. It picks the
 * order that makes the most dates in the listing valid. `entry` must capture each as the group `date`.
 */
export function numericDates(
  lines: readonly string[],
  entry: RegExp,
  now: Date,
): (date: string, clock: Clock) => ListedTime {
  let order: Order | undefined;
  return (date, clock) => {
    if (/^\d{4}/.test(date)) return read(date, YEAR_FIRST, clock);
    order ??= likeliestOrder(
      sample(lines, (line) => entry.exec(line)?.groups?.date),
      now,
    );
    return read(date, order, clock);
  };
}

function likeliestOrder(dates: readonly string[], now: Date): Order {
  // A future date counts neither for an order nor against it, since the server's clock may be wrong.
  const misfits = (order: Order): number => dates.filter((date) => !read(date, order).modified).length;
  const fits = (order: Order): number => dates.filter((date) => isPast(read(date, order), now)).length;
  const orders = dates[0]?.includes(".") ? [DAY_FIRST, MONTH_FIRST, YEAR_FIRST] : [MONTH_FIRST, DAY_FIRST, YEAR_FIRST];
  return orders.reduce((best, next) => (misfits(next) < misfits(best) && fits(next) > fits(best) ? next : best));
}

function read(date: string, [year, month, day]: Order, clock?: Clock): ListedTime {
  const parts = date.split(/[-/.]/).map(Number);
  return listedTime(fullYear(parts[year] ?? Number.NaN), parts[month] ?? 0, parts[day] ?? 0, clock);
}

/** The year that two or three digits stand for. OS/2 counts on past 99, so 103 is 2003. */
export function fullYear(year: number): number {
  return year < 70 ? 2000 + year : year < 200 ? 1900 + year : year;
}
