// Tests of server behaviour that no request reports. Most write an empty marker file. A marker is named like a partial,
// so one that a crash leaves behind is cleaned up like any other partial.
import type { Place } from "../endpoint/contents.ts";
import type { Endpoint } from "../endpoint/endpoint.ts";
import { partialName } from "../endpoint/partial-name.ts";
import { readListingPatiently } from "../endpoint/tree.ts";
import { hasCode, ignoreErrors } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import type { Location } from "../url/location.ts";
import { discard } from "./discard.ts";
import { lookUp } from "./look-up.ts";

const unlessRefused = ignoreErrors(
  "PermissionDenied",
  "Unsupported",
  "NotFound",
  "InvalidUrl",
  "LimitExceeded",
  "Integrity",
  "Failed",
);

/**
 * Whether a marker could be removed afterwards. It tries to remove a missing name, which a drop box refuses outright.
 */
export async function allowsRemoval(
  { endpoint, location }: Place,
  type: UrlInfo["type"],
  signal: AbortSignal,
): Promise<boolean> {
  if (endpoint.traits.local) return true;
  // WebDAV removes files and directories with the same request, and for a directory urlop would stat it first.
  const request = { signal, type: (await endpoint.protocol(signal)).traits?.removesTrees ? "file" : type } as const;
  const refusal = await endpoint
    .call("operationRemove", location.resolve(partialName("urlop")), request)
    .catch((error: unknown) => signal.throwIfAborted() ?? error);
  return !hasCode(refusal, "PermissionDenied", "Unsupported");
}

/** Writes a marker into a directory, calls `use` with its location, and removes it. */
export async function withMarker<T>(
  { endpoint, location }: Place,
  stem: string,
  signal: AbortSignal,
  use: (marker: Location) => Promise<T>,
): Promise<T> {
  const marker = location.resolve(partialName(stem));
  try {
    const data = (async function* (): AsyncGenerator<Uint8Array> {})();
    await endpoint.call("operationPut", marker, { signal, size: 0, data });
    return await use(marker);
  } finally {
    await discard(endpoint, marker, signal);
  }
}

/**
 * Whether a file whose name starts with `stem` is listed under exactly that name. Undefined if that cannot be tested.
 */
export async function isListedAsWritten(
  directory: Place,
  stem: string,
  signal: AbortSignal,
): Promise<boolean | undefined> {
  const { endpoint, location } = directory;
  if (!(await allowsRemoval(directory, "file", signal))) return undefined;
  return withMarker(directory, stem, signal, async (marker) => {
    const { entries, error } = await readListingPatiently(endpoint, location, signal, (name) => name === marker.name);
    return entries.length > 0 || (error ? undefined : false);
  }).catch(unlessRefused);
}

/** Whether two URLs lead to one directory: a marker is written through the one, and looked for through the other. */
export function sharesDirectory(written: Place, other: Place, signal: AbortSignal): Promise<boolean> {
  return withMarker(written, "urlop", signal, async ({ name }) => {
    const found = await lookUp(other.endpoint, other.location.resolve(name), signal, true).catch(
      ignoreErrors("Unsupported"),
    );
    return found !== undefined;
  });
}

/** The results of {@link listsDotNames}, by registry and then by account. */
const findings = new WeakMap<object, Map<string, Promise<boolean | undefined>>>();

/** Whether a host lists names that start with a dot, which nginx does not. Undefined if that cannot be tested. */
export function listsDotNames(
  endpoint: Endpoint,
  directory: Location,
  signal: AbortSignal,
): Promise<boolean | undefined> {
  const registry = endpoint.blueprint.options.registry ?? endpoint;
  const hosts = findings.get(registry) ?? new Map<string, Promise<boolean | undefined>>();
  findings.set(registry, hosts);
  const earlier = hosts.get(directory.account)?.catch(() => undefined) ?? Promise.resolve(undefined);
  // If an earlier directory refused the marker, this one may still accept it.
  const finding = earlier.then(
    (known) => known ?? isListedAsWritten({ endpoint, location: directory }, ".urlop", signal),
  );
  hosts.set(directory.account, finding);
  return finding;
}
