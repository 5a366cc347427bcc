import { hasCode, ignoring, UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import { type Endpoint, failureAt } from "./endpoint.ts";
import { realLocation } from "./write.ts";

/** The deepest that any walk goes. It ends a loop of links that a server shows as directories. */
export const MAX_DEPTH = 256;

/** A directory's entries. With an `error`, they are only those that came before it, or that were understood. */
export interface Listing {
  entries: UrlInfo[];
  error?: UrlError;
}

/** Reads a listing to its end, which frees the connection for the work on its entries. */
export async function readListing(endpoint: Endpoint, location: Location, signal: AbortSignal): Promise<Listing> {
  const entries: UrlInfo[] = [];
  try {
    for await (const info of endpoint.list(location, signal)) entries.push(info);
    return { entries };
  } catch (error) {
    signal.throwIfAborted();
    return hasCode(error, "LimitExceeded") ? { entries: [], error } : { entries, error: toUrlError(error) };
  }
}

/** What a link leads to, under the link's name. A link that leads nowhere stays a link. */
export async function followLink(
  endpoint: Endpoint,
  location: Location,
  link: UrlInfo,
  signal: AbortSignal,
): Promise<UrlInfo> {
  return (await endpoint.stat(location, { signal, followLinks: true }).catch(ignoring("NotFound", "Failed"))) ?? link;
}

/** The way from the top of a walk down to one directory. */
export interface Trail {
  depth: number;
  /** Kept only when links are followed, since only then can there be a loop. */
  realPaths?: readonly string[];
}

/** The trail of a walk that has entered no directory yet. */
export function startTrail(followLinks?: boolean): Trail {
  return { depth: 0, realPaths: followLinks ? [] : undefined };
}

/** Steps into a directory, unless that is too deep or closes a loop. */
export async function descend(
  endpoint: Endpoint,
  location: Location,
  { depth, realPaths }: Trail,
  signal: AbortSignal,
): Promise<Trail> {
  if (depth > MAX_DEPTH) {
    throw failureAt(location, new UrlError("LimitExceeded", `the tree is more than ${MAX_DEPTH} directories deep`));
  }
  if (!realPaths) return { depth: depth + 1 };
  const { path } = await realLocation(endpoint, location, signal);
  if (realPaths.includes(path)) {
    throw failureAt(location, new UrlError("Failed", "this link loops back to a directory above it"));
  }
  return { depth: depth + 1, realPaths: [...realPaths, path] };
}

/** Makes a directory and its missing parents, and calls `onCreated` for each that it made. */
export async function makeDirectories(
  endpoint: Endpoint,
  location: Location,
  signal: AbortSignal,
  onCreated?: (location: Location) => void,
): Promise<void> {
  const existing = await endpoint
    .stat(location, { signal, followLinks: true })
    .catch(ignoring("NotFound", "Unsupported"));
  if (existing?.type === "directory" || location.isRoot) return;
  if (existing) throw failureAt(location, new UrlError("AlreadyExists", "already exists, and is not a directory"));
  await makeDirectories(endpoint, location.parent(), signal, onCreated);
  // Someone else may have made it since the look above.
  await endpoint
    .call("operationMkDir", location, { signal })
    .then(() => onCreated?.(location), ignoring("AlreadyExists"));
}

/** Removes a tree from the bottom up. It never follows a link, and leaves alone a directory that it cannot list in full. */
export async function removeTree(
  endpoint: Endpoint,
  top: Location,
  signal: AbortSignal,
  onRemoved: (location: Location) => void,
): Promise<void> {
  async function remove(location: Location, type: UrlInfo["type"] | undefined, above: Trail): Promise<void> {
    if (type === "directory") {
      const trail = await descend(endpoint, location, above, signal);
      const { entries, error } = await readListing(endpoint, location, signal);
      if (error) throw error;
      for (const entry of entries) await remove(location.resolve(entry.name), entry.type, trail);
    }
    await endpoint.call("operationRemove", location, { signal, type });
    onRemoved(location);
  }
  const info = await endpoint.stat(top, { signal }).catch(ignoring("Unsupported"));
  await remove(top, info?.type, startTrail());
}
