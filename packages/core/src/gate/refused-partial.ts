// A server may refuse a partial's name, as one that takes only `*.csv` does, or refuse to rename it. A new file can then
// be written under its own name, since that destroys nothing. An old one is replaced in place only on request.
import type { Place } from "../endpoint/contents.ts";
import type { Endpoint } from "../endpoint/endpoint.ts";
import { partialName } from "../endpoint/partial-name.ts";
import { hasCode, type UrlError } from "../error.ts";
import type { Location } from "../url/location.ts";
import { allowsRemoval } from "./probes.ts";

/** After this long a partial is tried again, since the refusal may have been a passing one. */
const REMEMBER_MS = 600_000;

/** How a partial was refused. The file's own name is untouched. */
export interface PartialRefusal {
  step: "write" | "rename";
  /** The finished partial, if it could not be removed either. */
  leftover?: Location;
}

const refusals = new WeakMap<object, PartialRefusal>();

/** Marks the error of a write whose partial was refused. */
export function asPartialRefusal(error: UrlError, refusal: PartialRefusal): UrlError {
  refusals.set(error, refusal);
  return error;
}

/** What {@link asPartialRefusal} said of an error. */
export function partialRefusalOf(error: unknown): PartialRefusal | undefined {
  return refusals.get(error as object);
}

/** What is known of one account: by directory, whether it refuses partials. */
interface Findings {
  directories: Map<string, Promise<boolean>>;
  until: number;
}

const findingsByRegistry = new WeakMap<object, Map<string, Findings>>();

function findingsFor({ endpoint, location }: Place, mayCreate: boolean): Findings | undefined {
  const registry = endpoint.blueprint.options.registry ?? endpoint;
  const known = findingsByRegistry.get(registry)?.get(location.account);
  if (known && known.until > performance.now()) return known;
  if (!mayCreate) return undefined;
  const fresh = { directories: new Map(), until: performance.now() + REMEMBER_MS };
  findingsByRegistry.set(registry, (findingsByRegistry.get(registry) ?? new Map()).set(location.account, fresh));
  return fresh;
}

/** Remembers that a directory refused a partial. */
export function notePartialsRefused(directory: Place): void {
  findingsFor(directory, true)?.directories.set(directory.location.identity, Promise.resolve(true));
}

/**
 * Whether a directory is known to refuse partials. On a server that has refused a stat or a partial before, it is
 * tested first, since a partial that can be neither renamed nor removed would stay for good.
 */
export async function refusesPartials(directory: Place, signal: AbortSignal): Promise<boolean> {
  const { endpoint, location } = directory;
  const findings = endpoint.traits.local ? undefined : findingsFor(directory, endpoint.hasRefusedStat);
  if (!findings) return false;
  const finding = findings.directories.get(location.identity) ?? keepsPartials(directory, signal).catch(() => false);
  findings.directories.set(location.identity, finding);
  return finding;
}

/** A server that allows a rename answers `NotFound` for a name that is not there. */
async function keepsPartials(directory: Place, signal: AbortSignal): Promise<boolean> {
  if (await allowsRemoval(directory, "file", signal)) return false;
  const unused = (): Location => directory.location.resolve(partialName("urlop"));
  const refusal = await directory.endpoint
    .call("operationRename", unused(), { signal, to: unused().path, type: "file" })
    .catch((error: unknown) => error);
  return hasCode(refusal, "PermissionDenied", "Unsupported");
}

/** Whether a write under this name is sure to replace nothing: it is seen to be free, or can be created exclusively. */
export async function isSafeToCreate(endpoint: Endpoint, location: Location, signal: AbortSignal): Promise<boolean> {
  if (endpoint.traits.local) return false;
  try {
    await endpoint.stat(location, { signal, followLinks: true, forWriting: true });
    return false;
  } catch (error) {
    if (!hasCode(error, "NotFound", "PermissionDenied", "Unsupported")) throw error;
    return error.code === "NotFound" || endpoint.traits.putOptions?.includes("exclusive") === true;
  }
}
