import { type Endpoint, globMatcher, joinPath, Location, type UrlInfo } from "@urlop/core";
import type { Item } from "@urlop/transfer/engine";
import type { Batch, Facts, StoredBatch, StoredFacts } from "../format.ts";

const MOST_FILES = 250;
const LEAST_BYTES = 128 * 1024;
const MOST_BYTES = 16 * 1024 * 1024;
/** A directory is cut into about this many batches, so that workers run out of work at nearly the same time. */
const SHARES = 128;

function storedFacts({ type, size, modified, timePrecision, version, permissions, linkTarget }: UrlInfo): StoredFacts {
  return { type, size, modified: modified?.getTime(), timePrecision, version, permissions, linkTarget };
}

/** Items in the form that is stored, one batch for each pair of directories. `indexOf` gives a source's place in the job. */
export function toBatches(items: readonly Item[], indexOf: (source: Endpoint) => number): StoredBatch[] {
  const batches = new Map<string, StoredBatch>();
  for (const { source, from, to, path, info, existing, partials, trail, selects, keepsSource } of items) {
    const place = {
      source: indexOf(source),
      from: from.parent().path,
      to: to.parent().path,
      below: path === "" ? undefined : path.slice(0, Math.max(0, path.lastIndexOf("/"))),
      depth: trail.depth,
    };
    const key = JSON.stringify(place);
    const batch = batches.get(key) ?? { ...place, realPaths: trail.realPaths?.slice(), entries: [] };
    batches.set(key, batch);
    batch.entries.push({
      name: from.name,
      ...storedFacts(info),
      as: to.name === from.name ? undefined : to.name,
      existing: existing && storedFacts(existing),
      // Null says that the target could not be listed. No partials is the usual case, and takes no room.
      partials: partials
        ? partials.length > 0
          ? partials.map(({ name, type }) => ({ name, type }))
          : undefined
        : null,
      glob: selects && source.location.name,
      contentsOnly: keepsSource || undefined,
    });
  }
  return [...batches.values()];
}

/** Cuts a batch of files into tasks' worth. A large file is a task of its own. */
export function* cut({ entries, ...place }: StoredBatch): Generator<StoredBatch> {
  const weigh = ({ size = LEAST_BYTES }: StoredFacts): number => size;
  const total = entries.reduce((sum, entry) => sum + weigh(entry), 0);
  const most = Math.min(Math.max(total / SHARES, LEAST_BYTES), MOST_BYTES);
  let [gathered, bytes]: [StoredBatch["entries"], number] = [[], 0];
  // The large files go first, so that none is left to run alone at the end.
  for (const entry of entries.toSorted((a, b) => weigh(b) - weigh(a))) {
    gathered.push(entry);
    bytes += weigh(entry);
    if (bytes < most && gathered.length < MOST_FILES) continue;
    yield { ...place, entries: gathered };
    [gathered, bytes] = [[], 0];
  }
  if (gathered.length > 0) yield { ...place, entries: gathered };
}

/** The items of a batch that was read back. */
export async function toItems(batch: Batch, source: Endpoint, target: Endpoint): Promise<Item[]> {
  const [fromDirectory, toDirectory] = [
    new Location(source.location.origin, batch.from),
    new Location(target.location.origin, batch.to),
  ];
  const trail = { depth: batch.depth, realPaths: batch.realPaths };
  const items: Item[] = [];
  for (const { name, as = name, existing, partials = [], glob, contentsOnly, ...facts } of batch.entries) {
    items.push({
      source,
      from: fromDirectory.below(name),
      to: toDirectory.below(as),
      path: batch.below === undefined ? "" : joinPath(batch.below, name),
      info: { name, ...(facts satisfies Facts) },
      existing: existing && { name: as, ...existing },
      partials: partials ?? undefined,
      trail,
      selects: glob === undefined ? undefined : await globMatcher([glob], false),
      keepsSource: contentsOnly,
    });
  }
  return items;
}
