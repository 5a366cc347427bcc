import type { LsColumns } from "./ls-columns.ts";

/** With fewer entries than this, names that all begin with a space are no proof that the server pads. */
const ENOUGH_ENTRIES = 3;

/** Learns from the entries of a listing how many of the spaces before a name are padding. */
export function learnPadding(entries: readonly LsColumns[]): (entry: LsColumns) => number {
  // AIX and IBM i pad a year with a space, to make it as wide as a time. A single unpadded year rules that out.
  const fillsSlack = entries.every((entry) => leadingSpaces(entry) >= entry.date.slack);
  const slack = (entry: LsColumns): number => (fillsSlack ? entry.date.slack : 0);
  // Other servers put extra spaces before every name.
  const proven = entries.length >= ENOUGH_ENTRIES || entries.some(({ rest }) => /^ +\.\.?$/.test(rest));
  const margin = proven ? Math.min(...entries.map((entry) => leadingSpaces(entry) - slack(entry))) : 0;
  return (entry) => Math.min(slack(entry) + margin, leadingSpaces(entry));
}

/** A name is never empty, so the last character does not count. */
function leadingSpaces({ rest }: LsColumns): number {
  let count = 0;
  while (count < rest.length - 1 && rest[count] === " ") count++;
  return count;
}
