import {
  completeEntries,
  descend,
  failureAt,
  followLink,
  hasCode,
  ignoring,
  joinPath,
  keepAttributes,
  type Listing,
  partialStem,
  stemOfPartial,
  type Trail,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { comparesFiles } from "./compare.ts";
import { noteExtra } from "./deletion.ts";
import { handleBlocked, isBlocked, queueEntry } from "./entry.ts";
import { fetchExactTimes, wantsExactTimes } from "./exact-times.ts";
import type { Item } from "./item.ts";
import { tryRename } from "./move.ts";
import { isPartial, type Pairing, pairUp, partialsFor } from "./pairing.ts";
import { Group, type Run } from "./run.ts";
import { couldBeTopOf, isSameDirectory, overlap } from "./sameness.ts";

/** The most files whose exact times are asked for in one request. */
const MOST_TIMES = 250;

/** Queues what is to be done for any entry. */
export function queueItem(run: Run, item: Item, group?: Group): void {
  if (item.info.type !== "directory") queueEntry(run, item, group);
  else if (isBlocked(item)) run.add("walk", () => handleBlocked(run, item), group);
  else if (!run.elsewhere.directory?.(item)) run.add("walk", () => visit(run, item, group), group);
}

/** Lists a directory at both ends, makes it in the target, and queues its entries. */
async function visit(run: Run, item: Item, parent?: Group): Promise<void> {
  const { source, from, path, existing } = item;
  const { tally, signal, options, target } = run;
  if (options.recursive === false && item.trail.depth + Number(!item.selects) > 0) {
    throw failureAt(from, new UrlError("Failed", "is a directory; -r copies it with all that is in it"));
  }
  const isWhole = !existing && !item.selects && !item.keepsSource && !options.filters?.length;
  if (isWhole && run.writes && (await tryRename(run, item))) return tally.copied(item, item.info, 0);
  if (
    couldBeTopOf(target.location, path) &&
    (await isSameDirectory(run, source, from, target.location).catch(ignoring("NotFound")))
  ) {
    throw overlap(run, item, "into");
  }

  const trail = await descend(source, from, item.trail, signal);
  const [listing, before] = await Promise.all([run.list(source, from), existing && listTarget(run, item)]);
  if (listing.error && !hasCode(listing.error, "Parse")) throw listing.error;
  // What was understood is still copied. The failure holds back the deletions.
  if (listing.error) tally.failed(listing.error);
  if (listing.doubt) noteDoubt(run, item, listing.doubt);
  const isIncluded = ({ name, type }: UrlInfo): boolean => run.takesPart(joinPath(path, name), type === "directory");
  await completeEntries(source, from, listing.entries.filter(isIncluded), signal);
  if (before) await completeEntries(target, item.to, before.entries.filter(isIncluded), signal);
  if (trail.depth === 1) noteTop(run, item, listing);
  for (const { name } of listing.entries.filter(isPartial)) {
    const partial = { from: from.resolve(name), path: joinPath(path, name) };
    if (run.mode !== "check" && run.takesPart(partial.path, false) && item.selects?.(name) !== false)
      tally.skipped(partial, "it is the partial of an unfinished transfer");
  }
  const present = before ?? (await create(run, item, !listing.entries.some(isIncluded)));

  parent?.enter();
  const group = new Group(async () => {
    await run.attempt(() => finish(run, item));
    await parent?.leave();
  });
  await run.attempt(() =>
    queueEntries(run, item, trail, pairUp(listing.entries, present.entries), !present.error, group),
  );
  await group.leave();
}

function noteDoubt({ options, mode, tally }: Run, { from }: Item, reason: string): void {
  if (options.delete || mode === "check") tally.failed(failureAt(from, new UrlError("Parse", reason)));
  else tally.warn(`${from}: ${reason}`);
}

function noteTop(run: Run, { selects, from }: Item, { entries, error }: Listing): void {
  // A disk that is new, or not mounted, may still hold something that the user has excluded, such as lost+found.
  run.isSourceEmpty = entries.every(
    (entry) => isPartial(entry) || !run.takesPart(entry.name, entry.type === "directory"),
  );
  if (selects && !error && !entries.some((entry) => selects(entry.name) && !isPartial(entry))) {
    throw failureAt(from, new UrlError("NotFound", "nothing here matches the pattern"));
  }
}

/** A plain copy goes on without the target's listing, since a drop box gives none. Whatever compares files cannot. */
async function listTarget(run: Run, { to }: Item): Promise<Listing> {
  const { noClobber, update } = run.options;
  const listing = await run.list(run.target, to);
  const { error } = listing;
  if (!error) return listing;
  if (comparesFiles(run) && hasCode(error, "Parse") && !noClobber && !update) run.tally.failed(error);
  else if (
    comparesFiles(run) ||
    noClobber ||
    update ||
    !hasCode(error, "PermissionDenied", "Unsupported", "Parse", "Failed", "LimitExceeded")
  )
    throw error;
  return listing;
}

/** Makes the directory in the target, and gives what is in it. */
async function create(run: Run, item: Item, staysEmpty: boolean): Promise<Listing> {
  const { target, signal, tally } = run;
  const { to, path, info } = item;
  const { operationMkDir, operationListChildren, traits } = await target.protocol(signal);
  if (run.mode === "check") tally.differs(path, "missing");
  // A protocol with neither listings nor directories takes a file at any path.
  if (run.mode === "check" || (!operationMkDir && !operationListChildren)) return { entries: [] };
  if (traits?.impliedDirectories && staysEmpty && !operationMkDir) {
    tally.skipped(item, "the target cannot hold an empty directory");
    item.keepsSource = true;
    return { entries: [] };
  }
  const isImplied = traits?.impliedDirectories && (!staysEmpty || to.isRoot);
  try {
    if (run.writes && !isImplied) await target.call("operationMkDir", to, { signal, permissions: info.permissions });
    tally.created(path, to.href);
    return { entries: [] };
  } catch (error) {
    // It must be a true directory: a link under that name would lead out of the target.
    const found = hasCode(error, "AlreadyExists") ? await target.stat(to, { signal }) : undefined;
    if (found?.type !== "directory") throw error;
    return listTarget(run, item);
  }
}

async function queueEntries(
  run: Run,
  parent: Item,
  trail: Trail,
  pairing: Pairing,
  isListed: boolean,
  group: Group,
): Promise<void> {
  const { source, from, to, selects = () => true } = parent;
  const { target, signal, options } = run;
  const takesPart = ({ name, type }: UrlInfo): boolean =>
    selects(name) && run.takesPart(joinPath(parent.path, name), type === "directory");
  const stems = stemCounts(pairing);
  const coarse: Item[] = [];

  for (const { name } of pairing.shadowed.filter(takesPart)) {
    const message = "is both a file and a directory, and only the directory was taken";
    run.tally.failed(failureAt(from.resolve(name), new UrlError("AlreadyExists", message)));
  }
  for (const pair of pairing.pairs) {
    const { name } = pair.info;
    const isFollowed = options.followLinks && pair.info.type === "symlink" && selects(name);
    const info = isFollowed ? await followLink(source, from.resolve(name), pair.info, signal) : pair.info;
    if (info.sizeIsEstimate) info.size = undefined;
    if (!takesPart(info)) continue;
    const foldsCase = pair.namesake && (await target.stat(to.resolve(name), { signal }).catch(ignoring("NotFound")));
    const existing = foldsCase ? pair.namesake : pair.existing;
    if (existing) pairing.extras.delete(existing);
    if (existing?.sizeIsEstimate) existing.size = undefined;
    const spelling = existing?.name ?? name;
    // Long names that are shortened to the same NAME must not clear away each other's partials.
    const partials =
      isListed && (stems.get(partialStem(spelling)) ?? 0) <= 1 ? partialsFor(pairing.partials, spelling) : undefined;
    const item = {
      source,
      from: from.resolve(name),
      to: to.resolve(spelling),
      path: joinPath(parent.path, name),
      info,
      existing,
      partials,
      trail,
    };
    if (pair.clashes) run.clashes.push({ item, group });
    else if (wantsExactTimes(run, item)) coarse.push(item);
    else queueItem(run, item, group);
    if (pair.clashes) group.enter();
  }

  const batchSize = Math.min(MOST_TIMES, Math.max(8, Math.ceil(coarse.length / run.width)));
  for (let at = 0; at < coarse.length; at += batchSize) {
    const batch = coarse.slice(at, at + batchSize);
    const work = async (): Promise<void> => {
      await fetchExactTimes(run, batch);
      for (const item of batch) queueItem(run, item, group);
    };
    run.add("walk", work, group);
  }

  if (run.mode !== "check" && !options.delete) return;
  for (const { name, type } of [...pairing.extras].filter(takesPart)) {
    const extra = { location: to.resolve(name), path: joinPath(parent.path, name), type };
    run.add("walk", () => noteExtra(run, source, extra));
  }
  for (const partial of [...pairing.partials.values()].flat()) {
    if (takesPart({ ...partial, name: stemOfPartial(partial.name) as string }))
      run.orphans.push({
        location: to.resolve(partial.name),
        path: joinPath(parent.path, partial.name),
        type: partial.type,
      });
  }
}

function stemCounts({ pairs, partials }: Pairing): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { info } of partials.size > 0 ? pairs : []) {
    const stem = partialStem(info.name);
    if (partials.has(stem)) counts.set(stem, (counts.get(stem) ?? 0) + 1);
  }
  return counts;
}

/** Runs after all of a directory's entries, since writing those changes its time and may need its mode. */
async function finish(run: Run, { source, from, to, info, selects, keepsSource }: Item): Promise<void> {
  const { signal, mode, options } = run;
  if (!run.writes || selects || keepsSource) return;
  if (options.preserve || mode === "move") {
    // The next sync has to be able to write here.
    const permissions =
      info.permissions === undefined ? undefined : (info.permissions & 0o777) | (mode === "sync" ? 0o700 : 0);
    const attributes = { modified: info.modified, permissions };
    if (run.elsewhere.attributes) run.elsewhere.attributes(to, attributes);
    else await keepAttributes(run.target, to, attributes, signal);
  }
  if (mode !== "move") return;
  // Some protocols remove a directory with all that is in it, so it is first seen to be empty.
  const { entries, error } = await run.list(source, from);
  if (error && !hasCode(error, "Parse", "NotFound")) throw error;
  const isRest =
    entries.length > 0 &&
    run.tally.summary.failures.length === 0 &&
    !options.filters?.length &&
    !options.noClobber &&
    !options.update;
  if (isRest) run.tally.warn(`${from} was left, since it still holds ${entries[0]?.name}`);
  if (!error && entries.length === 0) await source.call("operationRemove", from, { signal, type: "directory" });
}
