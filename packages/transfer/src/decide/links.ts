import type { SourcePair } from "../pair.ts";
import type { Ends } from "./policy.ts";

/** The reason why a link cannot be made in the target, or undefined if it can. */
export function whyNoLink({ source: { linkTarget }, trail }: SourcePair, ends: Ends): string | undefined {
  if (!ends.target.hasLinks) return "it is a link, and the target has none";
  if (linkTarget === undefined) return "it is a link, and the source does not say where to";
  if (!ends.source.isLocal && !staysInside(linkTarget, trail.depth - 1))
    return "it is a link that leads out of the tree";
  return undefined;
}

/**
 * Whether a link that is `depth` directories below the top points inside the tree. A `..` after a name is refused,
 * since that name could be another link.
 */
function staysInside(linkTarget: string, depth: number): boolean {
  if (/^\/|\\|^[a-z]:/i.test(linkTarget)) return false;
  const segments = linkTarget.split("/").filter((segment) => segment !== "" && segment !== ".");
  const climbs = segments.lastIndexOf("..") + 1;
  return climbs <= depth && segments.slice(0, climbs).every((segment) => segment === "..");
}
