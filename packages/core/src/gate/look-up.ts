import type { Place } from "../endpoint/contents.ts";
import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { randomHash } from "../endpoint/partial-name.ts";
import { readListing } from "../endpoint/tree.ts";
import { amendError, hasCode, UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { compareTimes } from "../times.ts";
import type { Location } from "../url/location.ts";

type Typed = Pick<UrlInfo, "type">;

/**
 * Stats an entry by name. It returns undefined only for `NotFound`, and throws if the server refuses to say. On a
 * server it follows links by default, since FTP can describe a link itself only by listing its whole directory.
 */
export async function lookUp(
  endpoint: Endpoint,
  location: Location,
  signal: AbortSignal,
  followLinks = !endpoint.traits.local,
): Promise<UrlInfo | undefined> {
  try {
    return await endpoint.stat(location, { signal, followLinks });
  } catch (error) {
    if (hasCode(error, "NotFound")) return undefined;
    if (!hasCode(error, "PermissionDenied", "Unsupported")) throw error;
    const listed = await findListed(endpoint, location, signal);
    if (listed) return listed;
    throw error;
  }
}

/** Looks for an entry in its parent's listing, which can prove that it is there, though never that it is not. */
export async function findListed(
  endpoint: Endpoint,
  location: Location,
  signal: AbortSignal,
): Promise<UrlInfo | undefined> {
  if (location.isRoot) return undefined;
  return (await readListing(endpoint, location.parent(), signal, (name) => name === location.name)).entries[0];
}

/**
 * Stats the source of an entry that is about to be deleted from the target. Undefined means that the source has none.
 */
export async function lookInSource(
  { endpoint, location }: Place,
  signal: AbortSignal,
  followLinks?: boolean,
): Promise<UrlInfo | undefined> {
  // A protocol without stat has only the listing, which the caller has just read.
  if (!endpoint.hasStat) return undefined;
  const found = await lookUp(endpoint, location, signal, followLinks).catch((error: UrlError) => {
    // The protocol itself refuses a name that the server could never hold, as FTP does one with a line break.
    if (hasCode(error as unknown, "InvalidUrl", "LimitExceeded") || (error.code === "Unsupported" && !error.detail))
      return undefined;
    throw amendError(error, {
      message: `${error.message} (on asking whether the source has it, before deleting its copy)`,
    });
  });
  if (!found || endpoint.traits.local) return found;

  // A web server may answer every unknown path with one fallback page, so compare with its answer for a random name.
  const randomName = location.parent().resolve(randomHash() + (/(?<=.)\.[^.]*$/s.exec(location.name)?.[0] ?? ""));
  const fallback = await lookUp(endpoint, randomName, signal, followLinks).catch(() => signal.throwIfAborted());
  if (fallback?.type !== found.type) return found;
  if (fallback.size === found.size && fallback.modified?.getTime() === found.modified?.getTime()) return undefined;
  throw failureAt(
    location,
    new UrlError("Failed", "its copy was kept: it is not listed, but the server answers for any name"),
  );
}

/** Whether both are directories, or neither is. */
export function isSameKind(a: Typed, b: Typed): boolean {
  return (a.type === "directory") === (b.type === "directory");
}

/** Whether two stats could describe the same entry. A field that either one lacks does not count as a difference. */
export function looksSame(a: UrlInfo, b: UrlInfo): boolean {
  const hasSizes = [a, b].every(({ size, sizeIsEstimate }) => size !== undefined && !sizeIsEstimate);
  return isSameKind(a, b) && (!hasSizes || a.size === b.size) && (compareTimes(a, b) ?? "same") === "same";
}
