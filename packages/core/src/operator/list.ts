import { completeEntries } from "../endpoint/complete.ts";
import type { Endpoint } from "../endpoint/endpoint.ts";
import { descend, followLink, readListing, startTrail, type Trail } from "../endpoint/tree.ts";
import { hasCode, type UrlError } from "../error.ts";
import { pathFilter } from "../filter.ts";
import { nameMatcher } from "../glob.ts";
import type { UrlInfo } from "../info.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import type { ListOptions, WalkOptions } from "./options.ts";
import type { OperationContext } from "./runner.ts";

/** Which entries of a tree are wanted, of those that the filters include. `path` is below the top. */
export interface Selection {
  matches(path: string, entry: UrlInfo): boolean;
  enters(path: string): boolean;
}

/** Lists a directory or a tree, with one event for each directory. */
export async function list(
  { endpoint, location, signal, emit }: OperationContext,
  { nameFilter, recursive, ...options }: ListOptions,
): Promise<UrlInfo[]> {
  const isNamed = nameFilter === undefined ? () => true : await nameMatcher(nameFilter);
  const selection: Selection = { matches: (_, { name }) => isNamed(name), enters: () => Boolean(recursive) };
  const trail = startTrail(options.followLinks && recursive);
  const all: UrlInfo[] = [];
  for await (const children of listTree(endpoint, location, selection, { ...options, signal }, trail)) {
    for (const child of children) all.push(child);
    emit({ type: "children", children });
  }
  return all;
}

/**
 * Yields the wanted entries of one directory after another, depth first, named by their paths. It lists a directory only
 * when the one before has been taken. An unreadable subdirectory fails it at the end.
 */
export async function* listTree(
  endpoint: Endpoint,
  top: Location,
  { matches, enters }: Selection,
  { filters, followLinks, namesOnly, signal }: WalkOptions & { signal: AbortSignal },
  start: Trail = startTrail(followLinks),
): AsyncGenerator<UrlInfo[]> {
  const isIncluded = await pathFilter(filters);
  let firstError: UrlError | undefined;

  /** Yields one directory's entries, and returns the names of those to enter. Nothing else of it stays in memory. */
  async function* listOne(directory: Location, prefix: string): AsyncGenerator<UrlInfo[], string[]> {
    const { entries: listed, error } = await readListing(endpoint, directory, signal);
    for (const [at, entry] of followLinks ? listed.entries() : []) {
      if (entry.type === "symlink")
        listed[at] = await followLink(endpoint, directory.resolve(entry.name), entry, signal);
    }
    const entries = listed.filter(({ name, type }) => isIncluded(prefix + name, type === "directory"));
    const wanted = entries.filter((entry) => matches(prefix + entry.name, entry));
    if (!namesOnly) await completeEntries(endpoint, directory, wanted, signal);
    if (wanted.length > 0) yield wanted.map((entry) => ({ ...entry, name: prefix + entry.name }));
    if (error && !hasCode(error, "Parse")) throw error;
    firstError ??= error;
    return entries.flatMap(({ name, type }) => (type === "directory" && enters(prefix + name) ? [name] : []));
  }

  async function* visit(directory: Location, prefix: string, above: Trail): AsyncGenerator<UrlInfo[]> {
    const trail = await descend(endpoint, directory, above, signal);
    for (const name of yield* listOne(directory, prefix)) {
      try {
        yield* visit(directory.resolve(name), `${prefix}${name}/`, trail);
      } catch (failure) {
        if (!hasCode(failure, "NotFound", "PermissionDenied", "Failed")) throw failure;
        firstError ??= toUrlError(failure);
      }
    }
  }

  yield* visit(top, "", start);
  if (firstError) throw firstError;
}
