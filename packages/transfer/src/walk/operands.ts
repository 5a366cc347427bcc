import {
  failureAt,
  gate,
  hasCode,
  ignoreErrors,
  isRefusal,
  type Location,
  partialName,
  readListingPatiently,
  relatedHash,
  startTrail,
  UNFINISHED,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import type { Pair, SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import { withoutEstimate } from "./directory.ts";
import { downloadOf } from "./plain-download.ts";

/** Something that the user named: a source, or one of the listed paths below it. */
export interface NamedSource {
  end: number;
  listed?: string;
}

/** Normalises paths and drops duplicates. For a recursive copy it also drops those below a listed directory. */
function outermost(paths: readonly string[], recursive: boolean): string[] {
  const all = new Set(
    paths.map((path) =>
      path
        .split("/")
        .filter((name) => name !== "" && name !== ".")
        .join("/"),
    ),
  );
  const isCovered = (path: string): boolean =>
    path !== "" && (all.has("") || [...path.matchAll(/\//g)].some(({ index }) => all.has(path.slice(0, index))));
  return [...all].filter((path) => !(recursive && isCovered(path)));
}

/** The sources that the user named, without duplicates. */
export function namedSources({ sources, policy: { options } }: Run): NamedSource[] {
  const paths = options.files && outermost(options.files, options.recursive !== false);
  const seen = new Set<string>();
  return sources.flatMap(({ location, ending }, end): NamedSource[] => {
    const key = `${ending === "dot"} ${location.identity}`;
    if (seen.has(key)) return [];
    seen.add(key);
    return paths?.map((listed) => ({ end, listed })) ?? [{ end }];
  });
}

/** Stats a source that the user named. The pair's `to` is the target's own path, until `placeOperand` sets it. */
export async function describeOperand(run: Run, { end, listed }: NamedSource): Promise<SourcePair> {
  const { signal, policy } = run;
  const endpoint = run.sourceAt(end);
  const location = endpoint.location.below(listed);
  const pairFor = (source: UrlInfo, more?: Partial<Pair>): SourcePair => ({
    end,
    path: listed ?? (source.type === "directory" ? "" : location.name),
    from: location.path,
    to: run.target.location.path,
    trail: startTrail(policy.options.followLinks),
    ...more,
    source: withoutEstimate(source),
  });
  if (run.stream) return pairFor({ name: "", type: "file" }, { known: { isStream: true } });
  const { ending, mayBeGlob } = listed === undefined ? endpoint.blueprint.url : { ending: undefined, mayBeGlob: false };
  const download = downloadOf(run, end);
  if (download === "later") return pairFor({ name: location.name, type: "file" }, { known: { download } });
  try {
    const forReading = download && run.ended.signal;
    const info = await endpoint.stat(location, { signal, followLinks: policy.followsOperands, forReading });
    if (download && location.origin.link && info.type === "file") return pairFor(info, { known: { download } });
    // On the web a URL that ends in a slash may well be a file.
    if (ending && info.type !== "directory" && !location.origin.link) {
      const message = `is ${info.type === "symlink" ? "a link, and " : ""}not a directory; leave out the last slash`;
      throw failureAt(location, new UrlError("Failed", message));
    }
    return pairFor(info, { contentsOnly: info.type === "directory" && (ending === "dot" || location.isRoot) });
  } catch (error) {
    if (mayBeGlob && hasCode(error, "NotFound", "Unsupported", "PermissionDenied", "Failed"))
      return pairFor({ name: "", type: "directory" }, { from: location.parent().path, glob: location.name });
    if (hasCode(error, "Unsupported") && !endpoint.hasStat) return pairFor({ name: location.name, type: "file" });
    // The web has its own way to fetch what it cannot describe.
    const isOnServer = !endpoint.traits.local && !location.origin.link;
    if (isOnServer && isRefusal(error)) {
      const listed = await gate.findListed(endpoint, location, signal);
      const isShown = listed && (listed.type === "directory" || !(ending || listed.type === "symlink"));
      if (isShown || (ending && !policy.changesSource))
        return pairFor(isShown ? listed : { name: location.name, type: "directory" }, {
          contentsOnly: ending === "dot" || location.isRoot,
        });
      if (policy.triesUnseen) return pairFor({ name: location.name, type: "file" });
    }
    if (!hasCode(error, "NotFound")) throw error;
    // Some servers also answer NotFound for a directory that may not be entered.
    const entry = await endpoint.stat(location, { signal }).catch(() => undefined);
    if (entry?.type === "directory") return pairFor(entry);
    if (entry?.type === "symlink") throw failureAt(location, new UrlError("NotFound", "is a link that leads nowhere"));
    // A mailbox may give a file that it does not show.
    if (!isOnServer || ending || policy.triesUnseen !== "any" || run.handOff) throw error;
    return pairFor({ name: location.name, type: "file" }, { known: { isSourceMissing: true } });
  }
}

/** The target's type at the start. There is one stat, whose result the retry of a queued job reuses. */
export function targetType(run: Run): Promise<UrlInfo["type"] | "missing"> {
  const { target, signal, findings, policy } = run;
  const look = async (): Promise<UrlInfo["type"] | undefined> => {
    try {
      return (await target.stat(target.location, { signal, followLinks: true })).type;
    } catch (error) {
      ignoreErrors("NotFound", "PermissionDenied", "Unsupported")(error);
      if (!target.hasStat || target.traits.local || target.traits.impliedDirectories) return undefined;
      const wouldFail = target.ending && policy.options.parents === false;
      if (hasCode(error, "NotFound") && !(wouldFail && (await deniesItsRoot(run)))) return undefined;
      // A drop box does not show its directory, so the user's slash is taken at its word.
      if (target.ending) return "directory";
      const listed = await gate.findListed(target, target.location, signal);
      return listed?.type === "symlink" ? undefined : listed?.type;
    }
  };
  return run.once("target", async () => {
    findings.target ??= (await look()) ?? "missing";
    return findings.target;
  });
}

/** The marker's location. It is an empty directory which shows that this transfer made the target and is unfinished. */
export function markerFor(run: Run, pair: Pair): Location {
  const hash = relatedHash(run.sourceOf(pair).location.identity, run.policy.verb);
  return run.target.location.resolve(partialName(UNFINISHED, hash));
}

/** Whether a marker is there. */
export async function hasMarker({ target, signal }: Run, marker: Location): Promise<boolean> {
  const isDirectory = async (location: Location): Promise<boolean> => {
    const found = await target.stat(location, { signal, followLinks: true }).catch(() => signal.throwIfAborted());
    return found?.type === "directory";
  };
  // Some servers report every name as a directory, so check that a random name is not one too.
  return (await isDirectory(marker)) && !(await isDirectory(marker.parent().resolve(partialName("urlop"))));
}

/** Stats an operand's path in the target, and returns the pair with the result. */
export async function statInTarget(run: Run, pair: SourcePair): Promise<SourcePair> {
  const { target, signal, policy } = run;
  const { location: place } = run.targetOf(pair);
  let refusal: unknown;
  const unknown = (error: unknown): undefined => {
    if (!hasCode(error, "PermissionDenied", "Unsupported")) throw error;
    refusal = error;
  };
  // A move replaces a link at the target, as mv does. A copy writes through it, as cp does.
  const isReplaced =
    !policy.followsOperands && (place.path !== target.location.path || pair.source.type !== "directory");
  const { location, existing } = isReplaced
    ? { location: place, existing: await target.stat(place, { signal }).catch(ignoreErrors("NotFound")).catch(unknown) }
    : await gate.findDestination(target, place, signal, unknown);
  // What is there may be the source itself, so a listing is tried too. It cannot tell where a link leads.
  const listed = refusal && target.hasStat ? await gate.findListed(target, place, signal) : undefined;
  const found = existing ?? (isReplaced || listed?.type !== "symlink" ? listed : undefined);
  if (refusal && !found && policy.protectsTarget) throw refusal;
  return {
    ...pair,
    to: location.path,
    target: found && withoutEstimate(found),
    known: { ...pair.known, target: refusal && !found ? "refused" : "asked" },
  };
}

/** Throws a clear `NotFound` if a directory of the target is missing. */
export async function assertDirectory(run: Run, to: string): Promise<void> {
  const { endpoint, location } = run.targetOf({ to });
  await endpoint.stat(location, { signal: run.signal, followLinks: true }).catch(async (error: unknown) => {
    if (!hasCode(error, "NotFound")) return ignoreErrors("PermissionDenied", "Unsupported")(error);
    if (!(await deniesItsRoot(run))) throw failureAt(location, new UrlError("NotFound", "no such directory"));
  });
}

/** Whether the target's server says that even its root is missing, so that its `NotFound` is only a way to refuse. */
async function deniesItsRoot({ target, signal }: Run): Promise<boolean> {
  // A web server's root need not be a part of its share.
  if (target.traits.local || target.location.origin.link || target.location.origin.inner) return false;
  let root = target.location;
  while (!root.isRoot) root = root.parent();
  return target.stat(root, { signal, followLinks: true }).then(
    () => false,
    (error: unknown) => hasCode(error, "NotFound"),
  );
}

/** The entries of a target directory. An error in the listing is ignored. */
export async function listedIn(run: Run, to: string): Promise<UrlInfo[]> {
  return (await readListingPatiently(run.target, run.targetOf({ to }).location, run.signal)).entries;
}
