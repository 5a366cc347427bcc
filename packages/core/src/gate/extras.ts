import type { Place } from "../endpoint/contents.ts";
import { failureAt } from "../endpoint/endpoint.ts";
import { isPartial } from "../endpoint/partial-name.ts";
import { followLink, readListingPatiently } from "../endpoint/tree.ts";
import { ignoreErrors, UrlError } from "../error.ts";
import { groupBy } from "../group-by.ts";
import type { UrlInfo } from "../info.ts";
import { Semaphore } from "../semaphore.ts";
import { plainName, skeletonOf } from "../spelling.ts";
import { compareTimes } from "../times.ts";
import { toUrlError } from "../to-url-error.ts";
import { isSameKind, lookInSource, looksSame, lookUp } from "./look-up.ts";
import { isSameEntry } from "./rename.ts";

/** An entry that was in the target's listing, and not in the source's. */
export type Extra = Pick<UrlInfo, "name" | "type">;

/** The result of checking an extra again. Only an extra that is `absent` from the source may be deleted. */
export type Verdict =
  | { is: "absent" }
  /** The target no longer has it. */
  | { is: "gone" }
  /** The source has the entry after all: it is new, or, with `isHidden`, the source's listing leaves it out. */
  | { is: "present"; source: UrlInfo; target: UrlInfo; isHidden: boolean }
  /** The extra is the target's spelling of the source's entry `name`. */
  | { is: "alias"; name: string }
  | { is: "unknown"; error: UrlError };

export interface ExtrasOptions {
  signal: AbortSignal;
  followLinks?: boolean;
  /** Whether the source's entry of this name was to be copied. */
  isCopied(entry: UrlInfo): boolean;
  /** Whether the run writes to the target. If so, it may also rename an entry there as a test. */
  writes: boolean;
  /** How many requests to send at once. */
  concurrency: number;
}

/** Lists one directory again at both ends, and asks the source for each of its extras by name. */
export async function confirmExtras(
  source: Place,
  target: Place,
  extras: readonly Extra[],
  options: ExtrasOptions,
): Promise<Verdict[]> {
  const { signal } = options;
  const [inSource, inTarget] = await Promise.all([entriesOf(source, signal), entriesOf(target, signal)]);
  const [sourceNames, targetNames] = [byPlainName(inSource), byPlainName(inTarget)];
  const questions = new Semaphore(options.concurrency);
  const ask = <T>(work: () => Promise<T>): Promise<T> => questions.run(work, signal);

  // An entry that was copied, but that the target does not list under its name, may be stored as one of the extras.
  const unlisted = inSource.filter(
    (entry) =>
      (entry.type === "file" || entry.type === "directory") &&
      !isPartial(entry) &&
      options.isCopied(entry) &&
      !targetNames.get(plainName(entry.name))?.some(({ name }) => name.normalize() === entry.name.normalize()),
  );
  const unlistedCopies = await Promise.all(
    unlisted.map(async (original) => ({ original, found: await ask(() => lookBelow(target, original.name, signal)) })),
  );

  async function verdictOn(extra: Extra): Promise<Verdict> {
    const isExtra = (entry: Extra): boolean => entry.name === extra.name && isSameKind(entry, extra);
    const now = targetNames.get(plainName(extra.name))?.find(isExtra) ?? (await lookBelow(target, extra.name, signal));
    if (!now || !isExtra(now)) return { is: "gone" };
    const verdict = await askSource(source, now, sourceNames.get(plainName(extra.name)) ?? [], options);
    return verdict.is === "absent" ? findAlias(target, now, unlistedCopies, options) : verdict;
  }

  const unknown = (error: unknown): Verdict => signal.throwIfAborted() ?? { is: "unknown", error: toUrlError(error) };
  return Promise.all(extras.map((extra) => ask(() => verdictOn(extra)).catch(unknown)));
}

/** Asks the source for a name that its listing lacked. `spellings` are the listed entries with nearly the same name. */
async function askSource(
  source: Place,
  target: UrlInfo,
  spellings: readonly UrlInfo[],
  { signal, followLinks }: ExtrasOptions,
): Promise<Verdict> {
  const location = source.location.resolve(target.name);
  const listed = spellings.filter(({ name }) => name === target.name);
  for (const entry of listed) {
    const info =
      followLinks && entry.type === "symlink" ? await followLink(source.endpoint, location, entry, signal) : entry;
    if (isSameKind(info, target)) return { is: "present", source: info, target, isHidden: false };
  }
  if (listed.length > 0) return { is: "absent" };

  const found = await lookInSource(
    { ...source, location },
    signal,
    followLinks || (target.type === "symlink" ? false : undefined),
  );
  if (!found) return { is: "absent" };
  for (const { name } of spellings) {
    const other = await lookBelow(source, name, signal);
    if (other && looksSame(found, other)) return { is: "absent" };
  }
  if (isSameKind(found, target)) return { is: "present", source: found, target, isHidden: true };
  throw failureAt(
    location,
    new UrlError("Failed", "the source's listing leaves it out, and the target has another kind of entry there"),
  );
}

/** Checks whether an extra is really a copied entry that the target has stored under another name. */
async function findAlias(
  { endpoint, location }: Place,
  extra: UrlInfo,
  unlistedCopies: readonly { original: UrlInfo; found: UrlInfo | undefined }[],
  { signal, writes }: ExtrasOptions,
): Promise<Verdict> {
  const at = location.resolve(extra.name);
  for (const { original, found } of unlistedCopies) {
    const isNamedAlike = skeletonOf(original.name) === skeletonOf(extra.name);
    const isRespelt = plainName(original.name) === plainName(extra.name);
    // Another run may write the file between the two stats, so for a respelt name they need not agree.
    if (found && (isRespelt || looksSame(found, extra))) {
      const other = { endpoint, location: location.resolve(original.name) };
      // If the names do not settle it, move the extra aside and see whether the other name disappears too.
      const isAlias =
        (isRespelt && looksSame(found, extra)) ||
        (writes && endpoint.can("rename")
          ? await isSameEntry({ endpoint, location: at }, other, { signal, type: extra.type })
          : isNamedAlike || !original.name.startsWith("."));
      if (isAlias) return { is: "alias", name: original.name };
    } else if (!found && writes && isSameKind(original, extra)) {
      const isLikeCopy =
        extra.type !== "directory" && original.size === extra.size && compareTimes(original, extra) === "same";
      if (!isNamedAlike && !isLikeCopy) continue;
      const message = `it was kept, since it may be the copy of ${JSON.stringify(original.name)}, which the target does not have under that name`;
      throw failureAt(at, new UrlError("Failed", message));
    }
  }
  return { is: "absent" };
}

function lookBelow({ endpoint, location }: Place, name: string, signal: AbortSignal): Promise<UrlInfo | undefined> {
  return lookUp(endpoint, location.resolve(name), signal).catch(ignoreErrors("PermissionDenied", "Unsupported"));
}

async function entriesOf({ endpoint, location }: Place, signal: AbortSignal): Promise<UrlInfo[]> {
  const { entries, error } = await readListingPatiently(endpoint, location, signal);
  if (error) throw error;
  return entries;
}

function byPlainName(entries: readonly UrlInfo[]): Map<string, UrlInfo[]> {
  return groupBy(entries, ({ name }) => plainName(name));
}
