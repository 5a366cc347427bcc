import { hasCode, ignoreErrors, UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { toUrlError } from "../to-url-error.ts";
import { Location } from "../url/location.ts";
import { type Endpoint, failureAt } from "./endpoint.ts";

/** The deepest that any walk goes. It ends a loop of links that a server shows as directories. */
const MAX_DEPTH = 256;

/** A directory's entries. With an `error`, they are only those that came before it, or that were understood. */
export interface Listing {
  entries: UrlInfo[];
  error?: UrlError;
  /** Why the entries may not be all that is there, though nothing failed. */
  doubt?: string;
}

/** Reads a listing to its end, which frees the connection for the work on its entries. */
export async function readListing(
  endpoint: Endpoint,
  location: Location,
  signal: AbortSignal,
  wants?: (name: string) => boolean,
): Promise<Listing> {
  const entries: UrlInfo[] = [];
  let doubt: string | undefined;
  const announceDoubt = (reason: string): void => {
    doubt = reason;
  };
  try {
    for await (const info of endpoint.list(location, { signal, announceDoubt, ...(wants && { wants }) })) {
      if (wants?.(info.name) ?? true) entries.push(info);
    }
    return { entries, doubt };
  } catch (error) {
    signal.throwIfAborted();
    return hasCode(error, "LimitExceeded") ? { entries: [], error } : { entries, error: toUrlError(error) };
  }
}

/** As {@link readListing}, and again if the listing broke off for a reason that may pass. */
export async function readListingPatiently(
  endpoint: Endpoint,
  location: Location,
  signal: AbortSignal,
  wants?: (name: string) => boolean,
): Promise<Listing> {
  const backoff = endpoint.backoff(signal);
  for (;;) {
    const listing = await readListing(endpoint, location, signal, wants);
    if (!listing.error || !(await backoff.allowsRetry(listing.error))) return listing;
  }
}

/** The location with its links resolved, or as it is where the protocol cannot tell. */
export async function realLocation(endpoint: Endpoint, location: Location, signal: AbortSignal): Promise<Location> {
  const path = await endpoint
    .call("operationRealPath", location, { signal })
    .catch(ignoreErrors("NotFound", "PermissionDenied", "Unsupported"));
  return path === undefined ? location : new Location(location.origin, path);
}

/** What a link leads to, under the link's name. A link that leads nowhere stays a link. */
export async function followLink(
  endpoint: Endpoint,
  location: Location,
  link: UrlInfo,
  signal: AbortSignal,
): Promise<UrlInfo> {
  return (
    (await endpoint.stat(location, { signal, followLinks: true }).catch(ignoreErrors("NotFound", "Failed"))) ?? link
  );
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
  const make = (): Promise<void> =>
    endpoint.call("operationMkDir", location, { signal }).then(() => onCreated?.(location));
  const makeWithParents = async (): Promise<void> => {
    await makeDirectories(endpoint, location.parent(), signal, onCreated);
    // Someone else may have made it meanwhile.
    await make().catch(ignoreErrors("AlreadyExists"));
  };
  let existing: UrlInfo | undefined;
  try {
    existing = await endpoint
      .stat(location, { signal, followLinks: true })
      .catch(ignoreErrors("NotFound", "Unsupported"));
  } catch (refusal) {
    if (!hasCode(refusal, "PermissionDenied") || location.isRoot) throw refusal;
    // A server that shows nothing may still make directories.
    return make().catch((error: unknown) => {
      if (hasCode(error, "NotFound")) return makeWithParents();
      throw hasCode(error, "AlreadyExists", "Unsupported", "Failed") ? refusal : error;
    });
  }
  if (existing?.type === "directory" || location.isRoot) return;
  if (existing) throw failureAt(location, new UrlError("AlreadyExists", "already exists, and is not a directory"));
  await makeWithParents();
}

/** A path below the top of a walk, which is itself the empty path. */
export function joinPath(directory: string, name: string): string {
  return directory ? `${directory}/${name}` : name;
}
