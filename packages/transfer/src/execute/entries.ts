// The changes that move no bytes.
import { gate, hasCode, isRefusal, type UrlInfo } from "@urlop/core";
import type { Change, WriteAction } from "../decide/actions.ts";
import { type SourcePair, withKnown } from "../pair.ts";
import type { Run } from "../run.ts";
import { checkNotItself, checkNotItsTarget } from "../walk/overlap.ts";
import { recordCopied } from "./reports.ts";

/** Makes a directory in the target. If one already exists, it returns the pair with that directory as its target. */
export async function makeDirectory(
  run: Run,
  { pair, isImplied, mayBeHidden }: Extract<Change, { kind: "makeDirectory" }>,
): Promise<SourcePair[] | undefined> {
  const { signal, target } = run;
  const { location } = run.targetOf(pair);
  try {
    if (!isImplied) await target.call("operationMkDir", location, { signal, permissions: pair.source.permissions });
  } catch (error) {
    const mayExist = hasCode(error, "AlreadyExists") || (mayBeHidden && isRefusal(error));
    // It must be a true directory: a link under that name would lead out of the target.
    const found = mayExist
      ? await gate.lookUp(target, location, signal, false).catch((refusal: unknown): UrlInfo => {
          if (!mayBeHidden || !isRefusal(refusal)) throw refusal;
          return { name: location.name, type: "directory" };
        })
      : undefined;
    if (found?.type !== "directory") throw error;
    return [{ ...pair, target: found }];
  }
  if (pair.marker !== undefined) await putMarker(run, pair, pair.marker);
  return void run.tally.created(pair.path, location.href);
}

/**
 * Makes the marker of an unfinished copy, and ignores a failure. It makes none that could not be removed, since a
 * leftover marker would send a later copy to the wrong place.
 */
async function putMarker(run: Run, pair: SourcePair, to: string): Promise<void> {
  const { signal, target, findings } = run;
  if (!(await gate.allowsRemoval(run.targetOf(pair), "directory", signal))) return;
  try {
    await target.call("operationMkDir", run.targetOf({ to }).location, { signal });
  } catch (error) {
    signal.throwIfAborted();
    if (!hasCode(error, "AlreadyExists")) return;
  }
  findings.marker = to;
}

/** Moves an entry by renaming it. If the server refuses, it returns the pair, to be copied instead. */
export async function rename(
  run: Run,
  { pair, exclusive }: Extract<Change, { kind: "rename" }>,
): Promise<SourcePair[] | undefined> {
  const { signal, tally } = run;
  const { endpoint, location } = run.sourceOf(pair);
  const { type, size } = pair.source;
  await checkNotItsTarget(run, pair, true);
  try {
    const seen = type === "file" ? pair.source : undefined;
    await gate.rename(endpoint, location, run.targetOf(pair).location, { signal, type, exclusive, seen });
  } catch (error) {
    if (exclusive && hasCode(error, "AlreadyExists")) return handleNameTaken(run, pair);
    // Servers give no distinct error for a rename across disks, so fall back to a copy, which meets any real problem.
    const isRefused =
      hasCode(error, "Unsupported") || (!endpoint.traits.local && hasCode(error, "Failed", "PermissionDenied"));
    if (!isRefused || gate.isUnrepeatable(error) || Object(error).temporary) throw error;
    return [withKnown(pair, { renameRefused: true })];
  }
  if (type === "directory") run.claims?.renamed.set(pair.to, `${location}`);
  if (type === "file") {
    tally.plan(size);
    const meter = tally.begin(size);
    meter.reach(size ?? 0);
    meter.end();
  }
  return void recordCopied(run, pair, 0);
}

/** Handles a name that was taken after it was seen free. A directory is merged, and anything else is kept. */
async function handleNameTaken(run: Run, pair: SourcePair): Promise<SourcePair[] | undefined> {
  if (pair.source.type === "directory") return [withKnown(pair, { renameRefused: true })];
  return void run.tally.summary.unchanged++;
}

/** Copies a symbolic link, replacing any file or link of that name. */
export async function copyLink(run: Run, { pair, attributes, exclusive, removesSource }: WriteAction): Promise<void> {
  const { signal } = run;
  const target = run.targetOf(pair);
  await checkNotItsTarget(run, pair, removesSource);
  if (removesSource) await checkNotItself(run, pair);
  const write = (existing = pair.target): Promise<void> =>
    gate.writeLink(run.target, { location: target.location, existing }, pair.source.linkTarget ?? "", {
      signal,
      attributes,
    });
  try {
    await write();
  } catch (error) {
    if (hasCode(error, "Unsupported") && !removesSource) {
      const reason = "it is a link, and the target makes none; the option followLinks copies what it leads to";
      return run.tally.skipped(pair.path, run.sourceOf(pair).location.href, reason);
    }
    // The target's listing did not show what is there.
    const found =
      hasCode(error, "AlreadyExists") &&
      !pair.target &&
      (await gate.lookUp(run.target, target.location, signal, false));
    if (!found || found.type === "directory") throw error;
    if (exclusive) return void run.tally.summary.unchanged++;
    await checkNotItsTarget(run, { ...pair, target: found }, removesSource);
    await write(found);
  }
  if (removesSource) await gate.removeMovedSource(run.sourceOf(pair), pair.source, target, signal);
  recordCopied(run, pair, 0);
}
