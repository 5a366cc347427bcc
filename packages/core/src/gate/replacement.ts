// What decides whether a file can be replaced by renaming a new one over it, with nothing lost but its bytes.
import type { Endpoint } from "../endpoint/endpoint.ts";
import { hasCode, ignoreErrors } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { resolveLinks } from "../resolve-links.ts";
import { Location } from "../url/location.ts";
import { looksSame } from "./look-up.ts";
import type { Destination } from "./write.ts";

/** A stat that gives nothing for a missing name, and also where the server will not or cannot say, as a drop box does. */
function peek(
  endpoint: Endpoint,
  location: Location,
  followLinks: boolean,
  signal: AbortSignal,
): Promise<UrlInfo | undefined> {
  return endpoint.stat(location, { signal, followLinks, forWriting: true }).catch((error: unknown) => {
    if (hasCode(error, "NotFound", "PermissionDenied", "Unsupported", "Parse", "Failed") && !error.temporary) return;
    throw error;
  }) as Promise<UrlInfo | undefined>;
}

/**
 * Finds the file that a name stands for, and the `obstacle` to renaming another over it, if there is one. A missing name
 * is looked at more closely only with `stagesNewFile`, since on FTP telling a link takes a listing.
 */
export async function lookBeforePut(
  endpoint: Endpoint,
  name: Location,
  stagesNewFile: boolean,
  signal: AbortSignal,
): Promise<{ destination: Destination; obstacle?: string }> {
  const existing = await peek(endpoint, name, true, signal);
  const destination = { location: name, existing };
  if (existing && existing.type !== "file")
    return { destination, obstacle: existing.type === "directory" ? "it is a directory" : "it is no plain file" };
  const protocol = await endpoint.protocol(signal);
  const hasLinks = protocol.operationRealPath ?? protocol.operationSymlink;
  const entry = hasLinks && (existing || stagesNewFile) ? await peek(endpoint, name, false, signal) : undefined;
  if (entry?.type !== "symlink") return { destination: { location: name, existing: entry ?? existing } };
  const controls = { signal, link: name.origin.link };
  const path =
    existing && (await resolveLinks(protocol, name.path, true, controls).catch(ignoreErrors("PermissionDenied")));
  const real = path === undefined ? undefined : new Location(name.origin, path);
  const file = real && (await peek(endpoint, real, false, signal));
  // A server may follow a link to a place that none of its paths leads to.
  return real && existing && file?.type === "file" && looksSame(file, existing)
    ? { destination: { location: real, existing: file } }
    : { destination, obstacle: "it is a link whose target cannot be found" };
}

/** Whether a partial has the owner, the group and the mode that are wanted, as far as the server tells. */
export async function isReplacementFaithful(
  endpoint: Endpoint,
  partial: Location,
  wanted: UrlInfo,
  signal: AbortSignal,
): Promise<boolean> {
  const known = (["owner", "group", "permissions"] as const).filter((field) => wanted[field] !== undefined);
  const now = known.length > 0 ? await peek(endpoint, partial, false, signal) : undefined;
  return known.every((field) => (now?.[field] ?? wanted[field]) === wanted[field]);
}
