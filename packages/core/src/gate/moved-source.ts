import { haveSameBytes, type Place } from "../endpoint/contents.ts";
import { failureAt } from "../endpoint/endpoint.ts";
import { hasCode, ignoreErrors, UrlError, type UrlErrorCode } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { compareTimes } from "../times.ts";
import { looksSame, lookUp } from "./look-up.ts";
import { remove } from "./remove.ts";

/** A copy that a move has made. */
export interface Copy extends Place {
  /** The size that the copy should have. Unset for a link. */
  size?: number;
  /** The entry that the copy replaced. */
  replaced?: UrlInfo;
  /** An atomic store has acknowledged those bytes. */
  hasReceipt?: boolean;
}

/** Removes the source of a move, but only if its copy is verified and the source still matches the stat in `copied`. */
export async function removeMovedSource(
  source: Place,
  copied: UrlInfo,
  copy: Copy,
  signal: AbortSignal,
): Promise<void> {
  const { endpoint, location } = source;
  const problem = copy.endpoint.settings.checkSize ? await whyUnverified(copy, source, copied, signal) : undefined;
  if (problem) throw failureAt(location, new UrlError(problem[0], `it was not removed, since ${problem[1]}`));

  if (copied.type === "file") {
    const now = await lookUp(endpoint, location, signal, true).catch((error: unknown) => {
      if (hasCode(error, "Unsupported")) return copied;
      throw error;
    });
    // Some servers remove a file as soon as it has been fetched.
    if (!now) return;
    const isSameVersion = !now.version || !copied.version || now.version === copied.version;
    if (!isSameVersion || !looksSame(endpoint.hasExactSizes ? now : { ...now, size: undefined }, copied))
      throw failureAt(location, new UrlError("Integrity", "it changed after it was copied, so it was not removed"));
  }
  await remove(endpoint, location, { signal, type: copied.type, seen: copied });
}

/** Verifies the copy. It returns the error code and the reason if that fails, and otherwise undefined. */
async function whyUnverified(
  copy: Copy,
  source: Place,
  copied: UrlInfo,
  signal: AbortSignal,
): Promise<[UrlErrorCode, string] | undefined> {
  const { endpoint, location, size, replaced, hasReceipt } = copy;
  const advice = "the setting checkSize=false moves without that proof";
  const isLink = copied.type === "symlink";
  let seen: UrlInfo | undefined;
  try {
    seen = await lookUp(endpoint, location, signal, !isLink);
  } catch (error) {
    if (!hasCode(error, "PermissionDenied", "Unsupported")) throw error;
    return hasReceipt ? undefined : ["Failed", `the target does not show its copy; ${advice}`];
  }
  if (!seen)
    return [
      "Failed",
      `its copy was sent, but is not to be seen at ${location}; if the server hides files or takes them away, ${advice}`,
    ];
  if (seen.type === "directory") return ["Integrity", `${location} is a directory, and not its copy`];
  // A device stores nothing that could be verified, and the user named it on purpose.
  if (isLink || seen.type === "other") return undefined;

  const hasSize = seen.size !== undefined && !seen.sizeIsEstimate;
  if (endpoint.hasExactSizes && hasSize && seen.size !== size)
    return ["Integrity", `its copy has ${seen.size} bytes, and not ${size}`];
  // The right size proves nothing if the replaced file had that size too, and its time and version are unchanged.
  const mayBeOldFile =
    replaced && looksSame(seen, replaced) && seen.version === replaced.version && compareTimes(copied, seen) !== "same";
  if (!mayBeOldFile && (hasSize || hasReceipt)) return undefined;
  const isSame = await haveSameBytes(source, copy, signal).catch(
    ignoreErrors("PermissionDenied", "Unsupported", "NotFound"),
  );
  if (isSame === undefined) return ["Failed", `its copy could not be checked; ${advice}`];
  return isSame ? undefined : ["Integrity", `${location} has other bytes`];
}
