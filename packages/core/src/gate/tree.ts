import type { Endpoint } from "../endpoint/endpoint.ts";
import { descend, joinPath, readListingPatiently, startTrail, type Trail } from "../endpoint/tree.ts";
import type { FilterRule, PathFilter } from "../filter.ts";
import type { UrlInfo } from "../info.ts";
import type { Location } from "../url/location.ts";
import { lookUp } from "./look-up.ts";

/** A name that only a wildcard matches. */
const ANY_NAME = "\uffff";

/** An entry that is to be removed. `path` is below the top of the walk. */
export interface Removal {
  location: Location;
  path: string;
  type: UrlInfo["type"];
  /** A directory with nothing in it. */
  isEmpty?: boolean;
  /** A directory that may be removed together with any entries that its listing hides. */
  isWholeTree?: boolean;
}

/** Which entries of a tree to remove. */
export interface Scope {
  filters?: readonly FilterRule[];
  isIncluded: PathFilter;
  /** True for a directory that only a sync's target has. False for a tree that the user named for removal. */
  isExtra?: boolean;
}

/** Whether the filters include a directory's files by default, and not only those that an include rule matches. */
export function includesAllBelow(isIncluded: PathFilter, directory: string): boolean {
  return isIncluded(joinPath(directory, ANY_NAME), false);
}

/**
 * Yields the entries to remove for `top`, children before their directory, and returns whether `top` is among them. It
 * never follows a link, keeps excluded entries and the directories above them, and throws at a directory that it cannot
 * list in full.
 */
export async function* removalsBelow(
  endpoint: Endpoint,
  top: Removal,
  scope: Scope,
  signal: AbortSignal,
  above: Trail = startTrail(),
): AsyncGenerator<Removal, boolean> {
  if (top.type !== "directory") {
    yield top;
    return true;
  }
  const { filters = [], isIncluded, isExtra } = scope;
  const trail = await descend(endpoint, top.location, above, signal);
  const { entries, error } = await readListingPatiently(endpoint, top.location, signal);
  if (error) throw error;
  // A directory that was already empty stays if the rules include only certain files.
  let isEmptied = entries.length > 0 || isExtra === true || includesAllBelow(isIncluded, top.path);
  const hidden =
    isExtra && endpoint.traits.removesTrees ? await findHiddenExcluded(endpoint, top, scope, signal) : "none";
  for (const { name, type } of entries) {
    const child = { location: top.location.resolve(name), path: joinPath(top.path, name), type };
    const isGone =
      isIncluded(child.path, type === "directory") && (yield* removalsBelow(endpoint, child, scope, signal, trail));
    isEmptied &&= isGone;
  }
  if (!isEmptied || hidden === "some") return false;
  yield { ...top, isEmpty: entries.length === 0, isWholeTree: isExtra ? hidden === "none" : filters.length === 0 };
  return true;
}

/** Whether a directory holds excluded dot files. A server may not list those, so each excluded name is looked up. */
async function findHiddenExcluded(
  endpoint: Endpoint,
  { location, path }: Removal,
  { filters = [], isIncluded }: Scope,
  signal: AbortSignal,
): Promise<"none" | "some" | "unknown"> {
  const lastSegments = filters.map((rule) => ("exclude" in rule && /([^/]*)\/*(\*\*)?$/.exec(rule.exclude)?.[1]) || "");
  const names = lastSegments.filter((name) => /(^|[{,])\./.test(name));
  if (!includesAllBelow(isIncluded, path) || names.some((name) => /[*?[{\\]/.test(name))) return "unknown";
  for (const name of names) {
    const found = await lookUp(endpoint, location.resolve(name), signal);
    if (found && !isIncluded(joinPath(path, name), found.type === "directory")) return "some";
  }
  return "none";
}
