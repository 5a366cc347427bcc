import {
  completeEntries,
  descend,
  failureAt,
  followLink,
  gate,
  globMatcher,
  hasCode,
  ignoreErrors,
  joinPath,
  type Listing,
  readListingPatiently,
  stemOfPartial,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { childPath, type Directory, type Known, type Pair, type SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import { markClaims } from "./claims.ts";
import { checkNotInside } from "./overlap.ts";
import { type Match, pairUp, partialsFor } from "./pairing.ts";

/** A directory that this run has just made has no hidden entries, so its names need no stat. */
const IN_NEW_DIRECTORY: Known = { target: "asked" };

/** The tests for a directory's entries: `matches` applies its glob, and `isSelected` the glob and the filters. */
export async function selectionIn(
  { policy }: Run,
  { glob, path }: Pick<Pair, "glob" | "path">,
): Promise<{ matches(name: string): boolean; isSelected: Directory["isSelected"] }> {
  const matches = glob === undefined ? (): boolean => true : await globMatcher([glob], false);
  return {
    matches,
    isSelected: ({ name, type }) => matches(name) && policy.isIncluded(joinPath(path, name), type === "directory"),
  };
}

/** Lists a directory at both ends. It throws if the source's listing is of no use at all. */
export async function readDirectory(run: Run, pair: SourcePair): Promise<Directory> {
  const { signal, policy } = run;
  const { endpoint, location } = run.sourceOf(pair);
  await checkNotInside(run, pair);
  const trail = await descend(endpoint, location, pair.trail, signal);
  const { matches, isSelected } = await selectionIn(run, pair);
  // A target that would not say whether it exists may still hold extras.
  const mayExist = pair.target !== undefined || (pair.known?.target === "refused" && policy.findsExtras);
  const [source, target] = await Promise.all([
    readListingPatiently(endpoint, location, signal),
    mayExist ? readTarget(run, pair, isSelected) : undefined,
  ]);
  if (source.error && !hasCode(source.error, "Parse")) throw source.error;
  await completeEntries(endpoint, location, source.entries.filter(isSelected), signal);
  for (const [at, entry] of policy.options.followLinks ? source.entries.entries() : []) {
    if (entry.type === "symlink" && matches(entry.name))
      source.entries[at] = await followLink(endpoint, location.resolve(entry.name), entry, signal);
  }
  const hasMatch = source.entries.some(({ name }) => matches(name) && stemOfPartial(name) === undefined);
  const isMissing = !pair.target && hasCode(target?.error, "NotFound");
  return { pair, trail, source, target: isMissing ? undefined : target, isSelected, hasMatch };
}

/** Lists a directory of the target. */
export async function readTarget(run: Run, pair: Pair, isSelected: Directory["isSelected"]): Promise<Listing> {
  const { endpoint, location } = run.targetOf(pair);
  const listing = await readListingPatiently(endpoint, location, run.signal);
  await completeEntries(endpoint, location, listing.entries.filter(isSelected), run.signal);
  return listing;
}

/** Pairs the entries of a directory. What only the target has comes last, and only if the transfer looks for that. */
export async function pairEntries(
  run: Run,
  { pair: parent, trail, source, target, isSelected }: Directory,
): Promise<Pair[]> {
  const { matches, shadowed, extras, partials } = pairUp(source.entries, target?.entries ?? []);
  const { end } = parent;
  const occupant = parent.known?.occupant ?? run.claims?.renamed.get(parent.to);
  const isNew = !target && !run.target.traits.impliedDirectories;
  const known = isNew ? IN_NEW_DIRECTORY : occupant === undefined ? undefined : { occupant };
  for (const { name } of shadowed.filter(isSelected)) {
    const message = "is both a file and a directory, and only the directory was taken";
    run.tally.failed(failureAt(run.sourceOf(parent).location.resolve(name), new UrlError("AlreadyExists", message)));
  }

  const pairs: SourcePair[] = [];
  for (const match of matches) {
    if (!isSelected(match.source)) continue;
    const existing = match.namesake ? await askForNamesake(run, parent, match) : match.target;
    if (existing) extras.delete(existing);
    const { name } = match.source;
    const spelling = existing?.name ?? name;
    pairs.push({
      end,
      path: joinPath(parent.path, name),
      from: childPath(parent.from, name),
      to: childPath(parent.to, spelling),
      source: withoutEstimate(match.source),
      target: existing && withoutEstimate(existing),
      partials: target?.error ? undefined : partialsFor(partials, spelling),
      trail,
      known,
    });
  }
  const claimed: Pair[] = await markClaims(
    run,
    parent.to,
    pairs,
    run.claims?.in(parent.to),
    async () => target?.entries ?? [],
  );
  if (!run.policy.findsExtras) return claimed;

  const orphans = [...partials].flatMap(([name, entries]) => entries.filter(({ type }) => isSelected({ name, type })));
  for (const extra of [...[...extras].filter(isSelected), ...orphans]) {
    const { name } = extra;
    const [from, to] = [childPath(parent.from, name), childPath(parent.to, name)];
    claimed.push({ end, path: joinPath(parent.path, name), from, to, target: extra, trail });
  }
  return claimed;
}

/** Stats the target under the source's spelling. It finds the similar entry, one that the listing hid, or nothing. */
async function askForNamesake(run: Run, parent: Pair, { source, namesake }: Match): Promise<UrlInfo | undefined> {
  const { endpoint, location } = run.targetOf(parent);
  const found = await gate
    .lookUp(endpoint, location.resolve(source.name), run.signal, false)
    .catch(ignoreErrors("Unsupported"));
  return found && namesake && gate.looksSame(found, namesake) ? namesake : found;
}

/** Drops a size that was estimated from a count of blocks, so that no decision depends on it. */
export function withoutEstimate(info: UrlInfo): UrlInfo {
  return info.sizeIsEstimate ? { ...info, size: undefined } : info;
}
