// Keeps a transfer from destroying its source through a nested URL, whose data is stored at its INNER.
import {
  type Endpoint,
  failureAt,
  foldName,
  type Location,
  type Place,
  readListingPatiently,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import {
  type Containment,
  containmentOf,
  decideNestedOverlap,
  onlyAddsFile,
  type StorageKind,
  type Verdict,
} from "../decide/nested-overlap.ts";
import type { SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import { isSameDirectory, isWalked, withLinksResolved } from "./same-place.ts";

/** One level of an end: its own place, or an INNER. */
interface Storage extends Place {
  /** For an INNER: the path that the end has below it if the wrappers keep names as they are. */
  below?: string;
}

/** Refuses an operand if an end is nested, and its INNER overlaps the other end in a way that is not known to be safe. */
export async function checkNestedApart(run: Run, pair: SourcePair): Promise<void> {
  const [source, target] = [run.sourceOf(pair), run.targetOf(pair)];
  // Each operand can overwrite the INNER of another, too.
  for (const end of (await nestedSources(run)).filter((other) => other.location.account !== source.location.account)) {
    await checkEnds(run, pair, { endpoint: end, location: end.location }, target, true);
  }
  if (source.location.origin.inner || target.location.origin.inner) await checkEnds(run, pair, source, target, false);
}

async function checkEnds(run: Run, pair: SourcePair, source: Place, target: Place, isOther: boolean): Promise<void> {
  const [from, to] = comparableLevels(source, target);
  // Ends in one and the same nested URL are compared by their paths, like any others.
  if (from.below === undefined && (to.below === undefined || isOther)) return;
  const isOneHost = from.location.account === to.location.account;
  const isHarmless = onlyAddsFile(pair, run.policy);
  if (!isOneHost && (isOther || (isHarmless && to.below === undefined))) return;

  const kinds = { source: await kindOf(run, from), target: await kindOf(run, to) };
  const refuse = (): never => {
    const [nested, other] = from.below === undefined ? [target, source] : [source, target];
    const problem = `cannot ${run.policy.verb} to ${target.location}, which could destroy the source`;
    const reason = `${nested.location.origin.scheme}: keeps its data at ${(nested === source ? from : to).location}`;
    const message = `${problem}: ${reason}, and that overlaps ${other.location}`;
    throw failureAt(source.location, new UrlError("Failed", message));
  };

  const isUnsafe = async (verdict: Verdict, found: Containment): Promise<boolean> => {
    if (found.inside === "neither" || verdict === "allow" || verdict === "refuse") return verdict !== "allow";
    return verdict === "refuseIfWalked"
      ? isWalked(run, pair, found.path.join("/"), kinds.target !== "innerFile")
      : changesPath(run, pair, found.path, kinds.source !== "innerFile");
  };

  for (const found of isOneHost ? await containmentsByPath(run, from, to) : await containmentsByMarker(run, from, to)) {
    if (await isUnsafe(decideNestedOverlap(pair, found, kinds, run.policy), found)) refuse();
  }
  // Most wrappers keep names. A link below INNER can then lead to the other end, wherever INNER itself is.
  if (!isOneHost || isOther || (isHarmless && to.below === undefined)) return;
  const found = containmentOf(await likelyPath(run, from, kinds.source), await likelyPath(run, to, kinds.target));
  if (found && (await isUnsafe(found.inside === "target" ? "refuseIfWalked" : "refuseIfChanged", found))) refuse();
}

/** One source for each INNER. */
function nestedSources(run: Run): Promise<Endpoint[]> {
  return run.once("nested sources", async () => {
    const nested = run.sources.filter(({ location }) => location.origin.inner);
    return [...new Map(nested.map((end) => [end.location.account, end])).values()];
  });
}

function levelsOf({ endpoint, location }: Place): Storage[] {
  let below = location.path;
  const inside = endpoint.levels.slice(1).map((inner): Storage => {
    const level = { endpoint: inner, location: inner.location, below };
    below = inner.location.path + below;
    return level;
  });
  return [{ endpoint, location }, ...inside];
}

/** The outermost levels of two ends that are on one host, or else their innermost. */
function comparableLevels(source: Place, target: Place): [Storage, Storage] {
  const [sources, targets] = [levelsOf(source), levelsOf(target)];
  for (const from of sources) {
    const to = targets.find(({ location }) => location.account === from.location.account);
    if (to) return [from, to];
  }
  return [sources.at(-1) as Storage, targets.at(-1) as Storage];
}

/** Describes a place. An error gives nothing, since a guess at another route's path may well be refused. */
function describe({ signal }: Run, { endpoint, location }: Place): Promise<UrlInfo | undefined> {
  return endpoint.stat(location, { signal, followLinks: true }).catch(() => void signal.throwIfAborted());
}

/** An INNER that is missing or cannot be looked at may be an archive. */
async function kindOf(run: Run, storage: Storage): Promise<StorageKind> {
  if (storage.below === undefined) return "plain";
  const info = await run.once(`inner ${storage.location.identity}`, () => describe(run, storage));
  return info?.type === "directory" ? "innerDirectory" : "innerFile";
}

function realPath(run: Run, endpoint: Endpoint, location: Location): Promise<string> {
  return run.once(
    `real ${location.identity}`,
    async () => (await withLinksResolved(endpoint, location, run.signal)).path,
  );
}

/** Where an end is stored if its wrappers keep names, with links resolved. */
function likelyPath(run: Run, { endpoint, location, below }: Storage, kind: StorageKind): Promise<string> {
  return realPath(run, endpoint, kind === "innerDirectory" ? location.resolve(below ?? "") : location);
}

/** A link on the way to INNER has to survive as much as INNER itself, so the paths are tried with and without links. */
async function containmentsByPath(run: Run, from: Storage, to: Storage): Promise<Containment[]> {
  const spellings = async ({ endpoint, location }: Place): Promise<Set<string>> => {
    const parent = await realPath(run, endpoint, location.parent());
    return new Set([location.path, `${parent}/${location.name}`, await realPath(run, endpoint, location)]);
  };
  const [sources, targets] = [await spellings(from), await spellings(to)];
  return [...sources].flatMap((source) => [...targets].flatMap((target) => containmentOf(source, target) ?? []));
}

/** Two routes to one disk have no path in common. But if one place is in the other, some end of its path leads to it. */
async function containmentsByMarker(run: Run, from: Storage, to: Storage): Promise<Containment[]> {
  if (!run.policy.writes) return [];
  const found: Containment[] = [];
  for (const inside of ["source", "target"] as const) {
    const [part, whole] = inside === "source" ? [from, to] : [to, from];
    const existing = await nearestExisting(run, part);
    const names = existing.location.path.split("/").filter(Boolean);
    const missing = part.location.path.split("/").filter(Boolean).slice(names.length);
    for (let at = names.length; at >= 0; at--) {
      const guess = { endpoint: whole.endpoint, location: whole.location.resolve(names.slice(at).join("/")) };
      const [source, target] = inside === "source" ? [existing, guess] : [guess, existing];
      if (!(await isSamePlace(run, source, target))) continue;
      const path = [...names.slice(at), ...missing];
      found.push(path.length === 0 ? { inside: "neither" } : { inside, path });
    }
  }
  return found;
}

async function nearestExisting(run: Run, { endpoint, location }: Place): Promise<Place> {
  if (location.isRoot || (await describe(run, { endpoint, location }))) return { endpoint, location };
  return nearestExisting(run, { endpoint, location: location.parent() });
}

function isSamePlace(run: Run, source: Place, target: Place): Promise<boolean> {
  return run.once(`same place ${source.location.identity} ${target.location.identity}`, async () => {
    const here = await describe(run, source);
    const there = here && (await describe(run, target));
    if (!here || here.type !== there?.type) return false;
    if (here.type === "directory") return isSameDirectory(run, source, target);
    if (foldName(source.location.name) !== foldName(target.location.name)) return false;
    const parentOf = ({ endpoint, location }: Place): Place => ({ endpoint, location: location.parent() });
    return isSameDirectory(run, parentOf(source), parentOf(target));
  });
}

/** Whether an operand would delete, or write at or in, what lies at `path` below its place in the target. */
async function changesPath(run: Run, pair: SourcePair, path: string[], isDirectory: boolean): Promise<boolean> {
  if (pair.source.type !== "directory") return true;
  if (run.policy.options.delete && (await isWalked(run, pair, path.join("/"), isDirectory))) return true;
  const { endpoint, location } = run.sourceOf(pair);
  const reaches = async (walked: string[]): Promise<boolean> => {
    const wanted = foldName(path[walked.length] as string);
    const directory = location.resolve(walked.join("/"));
    const listing = await readListingPatiently(endpoint, directory, run.signal, (name) => foldName(name) === wanted);
    if (listing.error) throw listing.error;
    for (const { name, type } of listing.entries) {
      const next = [...walked, name];
      if (!(await isWalked(run, pair, next.join("/"), type === "directory"))) continue;
      if (next.length === path.length || type !== "directory" || (await reaches(next))) return true;
    }
    return false;
  };
  return reaches([]);
}
