import { completeEntries } from "../endpoint/complete.ts";
import type { Endpoint } from "../endpoint/endpoint.ts";
import { descend, followLink, readListing, startTrail, type Trail } from "../endpoint/tree.ts";
import { hasCode, type UrlError } from "../error.ts";
import { pathFilter } from "../filter.ts";
import { nameMatcher } from "../glob.ts";
import type { UrlInfo } from "../info.ts";
import type { WorkEvent } from "../operation/events.ts";
import type { WorkContext } from "../operation/operation.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import type { ListOptions } from "./options.ts";

/** Lists a directory or a tree, with one event for each directory. An unreadable subdirectory fails it at the end. */
export async function list(
  endpoint: Endpoint,
  top: Location,
  { nameFilter, filters, recursive, followLinks, namesOnly }: ListOptions,
  { signal, emit }: WorkContext<WorkEvent>,
): Promise<UrlInfo[]> {
  const matches = nameFilter === undefined ? () => true : await nameMatcher(nameFilter);
  const isIncluded = await pathFilter(filters);
  const all: UrlInfo[] = [];
  let firstError: UrlError | undefined;

  async function visit(directory: Location, prefix: string, above: Trail): Promise<void> {
    const trail = await descend(endpoint, directory, above, signal);
    const { entries: listed, error } = await readListing(endpoint, directory, signal);
    for (const [at, entry] of followLinks ? listed.entries() : []) {
      if (entry.type === "symlink")
        listed[at] = await followLink(endpoint, directory.resolve(entry.name), entry, signal);
    }
    const entries = listed.filter(({ name, type }) => isIncluded(prefix + name, type === "directory"));
    const wanted = entries.filter(({ name }) => matches(name));
    if (!namesOnly) await completeEntries(endpoint, directory, wanted, signal);
    const children = wanted.map((entry) => ({ ...entry, name: prefix + entry.name }));
    for (const child of children) all.push(child);
    if (children.length) emit({ type: "children", children });
    if (error && !hasCode(error, "Parse")) throw error;
    firstError ??= error;
    for (const { name, type } of recursive ? entries : []) {
      if (type !== "directory") continue;
      await visit(directory.resolve(name), `${prefix}${name}/`, trail).catch((failure: unknown) => {
        if (!hasCode(failure, "NotFound", "PermissionDenied", "Failed")) throw failure;
        firstError ??= toUrlError(failure);
      });
    }
  }

  await visit(top, "", startTrail(followLinks && recursive));
  if (firstError) throw firstError;
  return all;
}
