import { foldName } from "@urlop/core";
import type { SourcePair } from "../pair.ts";
import type { Policy } from "./policy.ts";

/** A way in which an operand may destroy its own source. With neither condition, it surely does. */
export interface Overlap {
  how: "onto" | "into" | "over";
  /** Only if the walk comes to this path. */
  ifWalked?: string;
  /** Only if the source is the directory at this path from the target. */
  ifSameAs?: string;
}

/** The part of `inner` that lies below `outer`, if it does. */
function pathBelow(inner: string, outer: string): string | undefined {
  const prefix = outer.endsWith("/") ? outer : `${outer}/`;
  return inner !== outer && inner.startsWith(prefix) ? inner.slice(prefix.length) : undefined;
}

/** What has to be ruled out before an operand is written. `real` has its two paths without links, if they are on one host. */
export function decideOverlaps(
  pair: SourcePair,
  real: { from: string; to: string } | undefined,
  policy: Policy,
): Overlap[] {
  const isDirectory = pair.source.type === "directory";
  // Two routes to one directory have no path in common.
  const byRoute: Overlap[] =
    policy.moves && isDirectory && pair.target?.type === "directory" ? [{ how: "onto", ifSameAs: "." }] : [];
  if (!real) return byRoute;

  const { from, to } = real;
  if (from === to) {
    const isRespelling = policy.moves && pair.from !== pair.to && foldName(pair.from) === foldName(pair.to);
    const hasLink = pair.source.type === "symlink" || pair.target?.type === "symlink";
    return isRespelling && !hasLink && !isDirectory ? [] : [{ how: "onto" }];
  }
  const overlaps: Overlap[] = [];
  const [inward, outward] = [pathBelow(to, from), pathBelow(from, to)];
  if (isDirectory && inward) overlaps.push({ how: "into", ifWalked: inward });
  // A move's entries would land among its own parent's, which may be sources of this same move.
  if (outward && policy.moves) overlaps.push({ how: "over" });
  else if (outward && policy.options.delete) overlaps.push({ how: "over", ifWalked: outward });
  // A server that ignores case, and resolves no paths, hides that the one lies in the other.
  const respelt = isDirectory && !inward ? pathBelow(foldName(to), foldName(from)) : undefined;
  if (respelt) overlaps.push({ how: "into", ifSameAs: respelt.replace(/[^/]+/g, "..") });
  return [...overlaps, ...byRoute];
}
