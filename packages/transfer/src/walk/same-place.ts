// The questions that the checks for overlap ask of the two ends.
import {
  type Endpoint,
  gate,
  globMatcher,
  hasCode,
  isPartial,
  type Location,
  type Place,
  readListingPatiently,
  realLocation,
  type UrlInfo,
} from "@urlop/core";
import type { Pair } from "../pair.ts";
import type { Run } from "../run.ts";

/** Resolves the links in as much of a path as exists. */
export async function withLinksResolved(end: Endpoint, location: Location, signal: AbortSignal): Promise<Location> {
  const real = await realLocation(end, location, signal);
  if (real !== location || location.isRoot || !(await end.protocol(signal)).operationRealPath) return real;
  return (await withLinksResolved(end, location.parent(), signal)).resolve(location.name);
}

/** Whether the walk comes to a path. One end may safely lie inside the other at a path that is not walked. */
export async function isWalked({ policy }: Run, { glob }: Pair, path: string, isDirectory = true): Promise<boolean> {
  const isMatched = glob === undefined || (await globMatcher([glob], false))(path.split("/")[0] ?? "");
  return isMatched && policy.isIncluded(path, isDirectory);
}

/** Finds out whether two URLs lead to one directory. */
export async function isSameDirectory(run: Run, source: Place, target: Place): Promise<boolean> {
  // A drop box may allow no removal, and would keep the marker. Directories that differ need none.
  return run.policy.writes && (await lookAlike(run, source, target)) && sharesMarker(run, source, target);
}

/** Whether a marker that is written in one directory shows in the other. */
export async function sharesMarker({ signal, policy }: Run, source: Place, target: Place): Promise<boolean> {
  // Where the target would keep the marker, or takes only certain names, the source of a move can hold it.
  const bySource = async (): Promise<boolean> =>
    policy.changesSource && source.endpoint.can("put") && gate.sharesDirectory(source, target, signal);
  if (!(await gate.allowsRemoval(target, "file", signal))) return bySource();
  return gate.sharesDirectory(target, source, signal).catch((error: unknown) => {
    if (!policy.changesSource || !hasCode(error, "PermissionDenied", "Failed")) throw error;
    return bySource();
  });
}

/** Whether most of the source's names are in the target. Not all, since this very transfer may be writing there. */
async function lookAlike({ signal }: Run, source: Place, target: Place): Promise<boolean> {
  const a = await readListingPatiently(source.endpoint, source.location, signal);
  const b = await readListingPatiently(target.endpoint, target.location, signal);
  const namesIn = (entries: UrlInfo[]): string[] =>
    entries.filter((entry) => !isPartial(entry)).map(({ name }) => name);
  const [inSource, inTarget] = [namesIn(a.entries), new Set(namesIn(b.entries))];
  // One of two routes to a directory may hide its dot names.
  const shown = inSource.filter((name) => !name.startsWith(".") || inTarget.has(name));
  return !b.error && shown.filter((name) => !inTarget.has(name)).length * 2 <= shown.length;
}
