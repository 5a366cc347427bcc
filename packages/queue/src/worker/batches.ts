import { joinPath, type UrlInfo } from "@urlop/core";
import { childPath, nameIn, parentOf, type SourcePair } from "@urlop/transfer/engine";
import type { Batch, Facts, StoredBatch, StoredFacts } from "../format.ts";

const MAX_FILES = 250;
const MIN_BYTES = 128 * 1024;
const MAX_BYTES = 16 * 1024 * 1024;
/** A directory is cut into about this many batches, so that workers run out of work at nearly the same time. */
const SHARES = 128;

function storedFacts({ type, size, modified, timePrecision, version, permissions, linkTarget }: UrlInfo): StoredFacts {
  return { type, size, modified: modified?.getTime(), timePrecision, version, permissions, linkTarget };
}

/** Converts pairs to stored batches, one for each two directories. `indexOf` maps an end to its index in the job. */
export function toBatches(pairs: readonly SourcePair[], indexOf: (end: number) => number): StoredBatch[] {
  const batches = new Map<string, StoredBatch>();
  for (const { end, from, to, path, source, target, partials, trail, glob, contentsOnly } of pairs) {
    const place = {
      source: indexOf(end),
      from: parentOf(from),
      to: parentOf(to),
      below: path === "" ? undefined : parentOf(path),
      depth: trail.depth,
    };
    const key = JSON.stringify(place);
    const batch = batches.get(key) ?? { ...place, realPaths: trail.realPaths?.slice(), entries: [] };
    batches.set(key, batch);
    batch.entries.push({
      name: nameIn(from),
      ...storedFacts(source),
      as: nameIn(to) === nameIn(from) ? undefined : nameIn(to),
      existing: target && storedFacts(target),
      // Null says that the target was not listed. No partials is the usual case, and takes no room.
      partials: partials
        ? partials.length > 0
          ? partials.map(({ name, type }) => ({ name, type }))
          : undefined
        : null,
      glob,
      contentsOnly: contentsOnly || undefined,
    });
  }
  return [...batches.values()];
}

/** Splits a batch of files into smaller ones, one for each task. A large file gets a task of its own. */
export function* splitBatch({ entries, ...place }: StoredBatch): Generator<StoredBatch> {
  const weigh = ({ size = MIN_BYTES }: StoredFacts): number => size;
  const total = entries.reduce((sum, entry) => sum + weigh(entry), 0);
  const most = Math.min(Math.max(total / SHARES, MIN_BYTES), MAX_BYTES);
  let [gathered, bytes]: [StoredBatch["entries"], number] = [[], 0];
  // The large files go first, so that none is left to run alone at the end.
  for (const entry of entries.toSorted((a, b) => weigh(b) - weigh(a))) {
    gathered.push(entry);
    bytes += weigh(entry);
    if (bytes < most && gathered.length < MAX_FILES) continue;
    yield { ...place, entries: gathered };
    [gathered, bytes] = [[], 0];
  }
  if (gathered.length > 0) yield { ...place, entries: gathered };
}

/** The pairs of a batch that was read back, as entries of the source at `end`. */
export function toPairs(batch: Batch, end: number): SourcePair[] {
  const trail = { depth: batch.depth, realPaths: batch.realPaths };
  return batch.entries.map(({ name, as = name, existing, partials = [], glob, contentsOnly, ...facts }) => ({
    end,
    from: childPath(batch.from, name),
    to: childPath(batch.to, as),
    path: batch.below === undefined ? "" : joinPath(batch.below, name),
    source: { name, ...(facts satisfies Facts) },
    target: existing && { name: as, ...existing },
    partials: partials ?? undefined,
    trail,
    glob,
    contentsOnly,
  }));
}
