// A transfer never destroys its own source. One place can have many URLs, spellings and mounts, so where two paths
// cannot tell, a marker does.
import {
  compareTimes,
  failureAt,
  foldName,
  gate,
  ignoreErrors,
  type Place,
  realLocation,
  skeletonOf,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { decideOverlaps, type Overlap } from "../decide/overlap.ts";
import type { SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import { checkNestedApart } from "./nested-overlap.ts";
import { isSameDirectory, isWalked, sharesMarker, withLinksResolved } from "./same-place.ts";

export { isSameDirectory };

const QUARTER_HOUR_MS = 900_000;

/** The error for a transfer that would destroy its own source. */
export function overlap({ policy }: Run, { location }: Place, how: Overlap["how"]): UrlError {
  const messages = {
    onto: "the source and the target are the same",
    into: `cannot ${policy.verb} a directory into itself`,
    over: `the source is inside the target, where it would be ${policy.options.delete ? "deleted" : "overwritten"}`,
  };
  return failureAt(location, new UrlError("Failed", messages[how]));
}

/** Refuses an operand that would go onto or into itself, before anything is written. */
export async function checkApart(run: Run, pair: SourcePair): Promise<void> {
  const { signal, policy } = run;
  const [source, target] = [run.sourceOf(pair), run.targetOf(pair)];
  if (policy.allowsOverlap || pair.known?.isStream) return;
  await checkNestedApart(run, pair);
  const realPath = async ({ endpoint, location }: Place): Promise<string> =>
    (await withLinksResolved(endpoint, location, signal)).path;
  const real = run.endsOf(pair).areOneHost ? { from: await realPath(source), to: await realPath(target) } : undefined;
  for (const { how, ifWalked, ifSameAs } of decideOverlaps(pair, real, policy)) {
    if (ifWalked !== undefined && !(await isWalked(run, pair, ifWalked))) continue;
    const other = { ...target, location: target.location.resolve(ifSameAs ?? ".") };
    if (ifSameAs === undefined || (await isSameDirectory(run, source, other))) throw overlap(run, source, how);
  }
}

/** Refuses to walk from the source into the target's top, or to write from the target into the source's. */
export async function checkNotInside(run: Run, pair: SourcePair): Promise<void> {
  const source = run.sourceOf(pair);
  const top = { endpoint: run.target, location: run.target.location };
  if (couldBeTop(top, pair.path) && (await isSameDirectory(run, source, top).catch(ignoreErrors("NotFound"))))
    throw overlap(run, source, "into");
  const isOwnTop = pair.trail.depth > 0 && pair.to === source.endpoint.location.path;
  if (isOwnTop && !run.policy.allowsOverlap && run.endsOf(pair).areOneHost)
    throw overlap(run, { ...source, location: source.endpoint.location }, "over");
}

/** Whether a directory at `path` in the one end could be the top of the other, reached by another URL. */
export function couldBeTop({ location }: Place, path: string): boolean {
  return path !== "" && foldName(location.path).endsWith(`/${foldName(path)}`);
}

/** Whether two times could be one file's, as told by a server that takes its own time zone for UTC. */
export function couldBeOneTime(a: UrlInfo, b: UrlInfo, slack = 0): boolean {
  if (!a.modified || !b.modified) return true;
  const apart = a.modified.getTime() - b.modified.getTime();
  const zone = Math.round(apart / QUARTER_HOUR_MS) * QUARTER_HOUR_MS;
  const shifted = { ...b, modified: new Date(b.modified.getTime() + zone) };
  return Math.abs(zone) <= 26 * 4 * QUARTER_HOUR_MS && compareTimes(a, shifted, slack) === "same";
}

/** Whether the target shows nothing at a pair's path, and that path could be the source's as a server roots it. */
export function couldBeHiddenSource({ target }: Run, { from, to, target: existing, known }: SourcePair): boolean {
  if (existing || known?.isStream || !target.hasRefusedStat) return false;
  const [a, b] = [from, to].map((path) => foldName(path.replace(/^\/(~\/|\/)?/, "/"))) as [string, string];
  return a.endsWith(b) || b.endsWith(a);
}

/** Refuses an entry whose place in the target is the entry itself. */
export async function checkNotItself(run: Run, pair: SourcePair): Promise<void> {
  const [source, target] = [run.sourceOf(pair), run.targetOf(pair)];
  const [info, existing] = [pair.source, pair.target];
  const isHidden = couldBeHiddenSource(run, pair);
  if (existing?.type !== info.type && !isHidden) return;
  if (skeletonOf(source.location.name) !== skeletonOf(target.location.name)) return;
  // A file that is growing has two sizes, but not two times that are far apart.
  if (existing && existing.size !== info.size && !couldBeOneTime(info, existing, 60_000)) return;
  const [here, there] = [source, target].map(({ endpoint, location }) => ({
    endpoint,
    location: location.parent(),
  })) as [Place, Place];
  const isShared = run.once(`same ${here.location.identity} ${there.location.identity}`, () =>
    sharesMarker(run, here, there),
  );
  // A drop box may take no marker, and show none.
  if (!(await (isHidden ? isShared.catch(ignoreErrors("PermissionDenied", "Unsupported")) : isShared))) return;
  const isRespelt = source.location.name !== target.location.name && run.target.can("rename");
  // The entry is put back under the spelling that it was moved by, which for a refused transfer should be the source's.
  const [moved, other] = run.endsOf(pair).areOneHost ? [source, target] : [target, source];
  if (!isRespelt || (await gate.isSameEntry(moved, other, { signal: run.signal, type: info.type })))
    throw overlap(run, source, "onto");
}

/** Refuses to put a link in the place of the very file that it leads to. */
export async function checkNotItsTarget(run: Run, pair: SourcePair, removesSource: boolean): Promise<void> {
  const { signal } = run;
  const [source, target] = [run.sourceOf(pair), run.targetOf(pair)];
  if (pair.source.type !== "symlink" || pair.target?.type !== "file") return;
  const realPath = async ({ endpoint, location }: Place): Promise<string> =>
    (await realLocation(endpoint, location, signal)).path;
  const isOneHost = run.endsOf(pair).areOneHost;
  let isTarget = isOneHost && (await realPath(source)) === (await realPath(target));
  // A server may not resolve a link to a file, and two routes have no path in common, so their sizes and times are compared.
  if (!isTarget && removesSource && !(isOneHost && source.endpoint.traits.local)) {
    const led = await source.endpoint
      .stat(source.location, { signal, followLinks: true })
      .catch(ignoreErrors("NotFound", "PermissionDenied", "Failed"));
    isTarget = led?.type === "file" && gate.looksSame(led, pair.target);
  }
  const message = "the source and the target are the same: the link leads to the file that it would replace";
  if (isTarget) throw failureAt(source.location, new UrlError("Failed", message));
}
