import { compareTimes, type UrlInfo } from "@urlop/core";
import type { Difference } from "../events.ts";
import type { SourcePair } from "../pair.ts";
import type { Ends, Policy } from "./policy.ts";

const DAY_MS = 86_400_000;

/** How a source file compares with its target, or the question that must be answered first. */
export type Comparison =
  "same" | Extract<Difference["reason"], "size" | "time" | "content"> | "askKeepsTimes" | "compareBytes";

/** How the source's time compares with the target's. */
export function ageOf(
  source: UrlInfo,
  target: UrlInfo,
  { options }: Policy,
  ends: Ends,
): ReturnType<typeof compareTimes> {
  return compareTimes(source, target, Math.max(options.timeWindow ?? 0, ends.timePrecision - 1));
}

/** Whether a listed time is coarse enough to ask for the exact one. FAT's two seconds cannot be improved on. */
export function isCoarse(info: UrlInfo | undefined): info is UrlInfo {
  return info?.type === "file" && (info.timePrecision ?? 0) > 2000;
}

function sizesOf({ source, target }: SourcePair, ends: Ends): "equal" | "different" | "unknown" {
  if (!ends.haveExactSizes || source.size === undefined || target?.size === undefined) return "unknown";
  return source.size === target.size ? "equal" : "different";
}

/** Which of a pair's two times are too coarse for this transfer, and so must be asked for exactly. */
export function coarseTimes(pair: SourcePair, policy: Policy, ends: Ends): { source: boolean; target: boolean } {
  const { noClobber, update, sizeOnly, checksum } = policy.options;
  const sizes = sizesOf(pair, ends);
  const isSettledBySize = sizeOnly && sizes === "equal";
  const comparesTimes =
    pair.target !== undefined && policy.compares && !checksum && sizes !== "different" && !isSettledBySize;
  // The source's time also names the partial, and is given to the copy.
  const mayBeCopied = !policy.reports && !(pair.target && (noClobber || isSettledBySize));
  return {
    source: isCoarse(pair.source) && (mayBeCopied || (comparesTimes && policy.reports)),
    target: isCoarse(pair.target) && (update === true || comparesTimes),
  };
}

/** Compares two files by size, then by time, and by their bytes where those cannot tell. */
export function compare(pair: SourcePair, target: UrlInfo, policy: Policy, ends: Ends): Comparison {
  const { source, known = {} } = pair;
  const { sizeOnly, checksum } = policy.options;
  const sizes = sizesOf(pair, ends);
  if (sizes === "different") return "size";
  if (sizes === "equal" && sizeOnly && !checksum) return "same";

  const byBytes = known.sameBytes === undefined ? "compareBytes" : known.sameBytes ? "same" : "content";
  // A listing's minute, in a zone that may be unknown, does not show a change unless a size backs it up.
  const isTimeWeak = [source, target].some((info) => isCoarse(info) && info.size === undefined);
  const age = checksum || isTimeWeak ? undefined : ageOf(source, target, policy, ends);
  if (age === undefined) return byBytes;
  if (age === "same") return mayHaveGrown(source, target, policy) ? byBytes : "same";
  // A target that cannot keep times has the time of the upload, so there only a source that is newer has changed.
  if (age === "older" && known.keepsTimes !== "yes")
    return known.keepsTimes === undefined ? "askKeepsTimes" : known.keepsTimes === "no" ? "same" : byBytes;
  return mayNotFit(source, target) ? byBytes : "time";
}

/** When sizes are inexact, a recently written file may have grown within the same second as its last copy. */
function mayHaveGrown({ size = 0, modified }: UrlInfo, target: UrlInfo, { startedAt }: Policy): boolean {
  const time = Number(modified);
  return size > (target.size ?? size) && time !== Number(target.modified) && startedAt - time < 2 * DAY_MS;
}

/** Whether the target may be unable to hold the source's time: 32 bits of seconds end in 2038, and FAT starts in 1980. */
function mayNotFit(source: UrlInfo, target: UrlInfo): boolean {
  const [time, fatEpoch] = [Number(source.modified), Date.UTC(1980, 0)];
  return (
    time < 0 || time >= 2 ** 31 * 1000 || (time < fatEpoch && Math.abs(Number(target.modified) - fatEpoch) < DAY_MS)
  );
}
