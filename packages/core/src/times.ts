import type { UrlInfo } from "./info.ts";

/** Compares two modification times at the coarser one's precision. Times up to `window` ms apart count as the same. */
export function compareTimes(source: UrlInfo, target: UrlInfo, window = 0): "older" | "same" | "newer" | undefined {
  if (!source.modified || !target.modified) return undefined;
  const [from, to] = [source.modified.getTime(), target.modified.getTime()];
  // A time in whole seconds was probably truncated. A time with a fraction may still be rounded by a millisecond.
  const apparent = from % 1000 === 0 || to % 1000 === 0 ? 1000 : 2;
  const precision = Math.max(apparent, source.timePrecision ?? 0, target.timePrecision ?? 0, window + 1);
  return Math.abs(from - to) < precision ? "same" : from > to ? "newer" : "older";
}
