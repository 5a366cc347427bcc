import { unlessAborted } from "../abort.ts";
import { amend, hasCode, ignoring, UrlError } from "../error.ts";
import type { Attributes, UrlInfo } from "../info.ts";
import type { PutReceipt } from "../protocol.ts";
import { toUrlError } from "../to-url-error.ts";
import { Location } from "../url/location.ts";
import { type Endpoint, failureAt } from "./endpoint.ts";
import { partialName } from "./partial-name.ts";
import type { Upload } from "./upload.ts";

/** How long a stop waits for a partial's removal, which then goes on behind. */
const STOP_GRACE_MS = 20;
const CLEAR_UP_LIMIT_MS = 3000;

/** Where a file is to be written, and what is there now. */
export interface Destination {
  location: Location;
  existing?: UrlInfo;
}

export interface WriteOptions {
  signal: AbortSignal;
  size?: number;
  /** Names the partial, which is then kept after a stop or a lost connection. */
  fingerprint?: string;
  /** The mode to create a new file with. */
  permissions?: number;
  /** Set before the file gets its name, where the target allows. */
  attributes?: Attributes;
  durable?: boolean;
  inPlace?: boolean;
  /** Runs once all the bytes are written, and may throw to keep the file from its name. */
  confirm?(): Promise<void>;
}

/** Looks at a name that the user gave. A link to a file is written through, as `cp` does, rather than replaced. */
export async function findDestination(
  endpoint: Endpoint,
  location: Location,
  signal: AbortSignal,
): Promise<Destination> {
  const existing = await endpoint
    .stat(location, { signal, followLinks: true })
    .catch(ignoring("NotFound", "PermissionDenied", "Unsupported"));
  if (existing?.type !== "file") return { location, existing };
  return { location: await realLocation(endpoint, location, signal), existing };
}

/** The location with its links resolved, or as it is where the protocol cannot tell. */
export async function realLocation(endpoint: Endpoint, location: Location, signal: AbortSignal): Promise<Location> {
  const path = await endpoint
    .call("operationRealPath", location, { signal })
    .catch(ignoring("NotFound", "PermissionDenied", "Unsupported"));
  return path === undefined ? location : new Location(location.origin, path);
}

/** Sets what the target allows. A transfer does not fail because a time or a mode could not be kept. */
export async function keepAttributes(
  endpoint: Endpoint,
  location: Location,
  attributes: Attributes,
  signal: AbortSignal,
): Promise<void> {
  if (Object.values(attributes).every((value) => value === undefined)) return;
  if (!(await endpoint.protocol(signal)).operationSetAttributes) return;
  await endpoint
    .call("operationSetAttributes", location, { ...attributes, signal })
    .catch(ignoring("Unsupported", "PermissionDenied", "NotFound", "Failed"));
}

/** Writes a file beside its name, checks its size, and renames it. Where there is no rename, it writes in place. */
export async function writeFile(
  endpoint: Endpoint,
  destination: Destination,
  upload: Upload,
  options: WriteOptions,
): Promise<void> {
  const { location, existing } = destination;
  const { signal, size, durable } = options;
  if (existing?.type === "directory") {
    throw failureAt(location, new UrlError("AlreadyExists", "is a directory, and cannot be replaced with a file"));
  }
  const { operationRename } = await endpoint.protocol(signal);
  const data = await upload.open(signal);
  // A rename would put a file in the place of a device or a pipe, such as /dev/null.
  if (existing?.type === "other") {
    await endpoint.call("operationPut", location, { signal, data, size });
    return options.confirm?.();
  }

  const isStaged = operationRename !== undefined && !options.inPlace;
  const written = isStaged ? location.parent().resolve(partialName(location.name, options.fingerprint)) : location;
  const inherited = isStaged && existing?.type === "file" ? existing.permissions : undefined;
  const permissions = inherited ?? options.permissions;
  try {
    const receipt = await endpoint.call("operationPut", written, { signal, data, size, durable, permissions });
    await options.confirm?.();
    await checkSize(endpoint, written, upload.bytesDone, receipt as PutReceipt | undefined, signal);
    const mode = options.attributes?.permissions ?? (inherited === undefined ? undefined : inherited & 0o777);
    await keepAttributes(endpoint, written, { ...options.attributes, permissions: mode }, signal);
    if (isStaged) await endpoint.call("operationRename", written, { signal, to: location.path, durable });
  } catch (thrown) {
    if (!isStaged) throw thrown;
    const isInterrupted = signal.aborted || hasCode(thrown, "Connection", "Timeout");
    if (!(isInterrupted && options.fingerprint)) await discard(endpoint, written, signal);
    throw underRealName(toUrlError(thrown), written, location);
  }
}

/** Removes a partial, if it can. It goes on after a stop, but the stop does not wait for it. */
export async function discard(endpoint: Endpoint, partial: Location, signal: AbortSignal): Promise<void> {
  const limit = AbortSignal.timeout(CLEAR_UP_LIMIT_MS);
  const removal = endpoint.call("operationRemove", partial, { signal: limit, type: "file" }).catch(() => {});
  endpoint.addChore(removal);
  await unlessAborted(removal, signal, STOP_GRACE_MS).catch(() => {});
}

async function checkSize(
  endpoint: Endpoint,
  location: Location,
  sent: number,
  receipt: PutReceipt | undefined,
  signal: AbortSignal,
): Promise<void> {
  const stored =
    receipt?.storedSize ??
    (await endpoint.stat(location, { signal, followLinks: true }).then(
      ({ size }) => size,
      (error: unknown) => (hasCode(error, "NotFound") ? "none" : ignoring("Unsupported", "PermissionDenied")(error)),
    ));
  if (stored === undefined || stored === sent) return;
  throw failureAt(location, new UrlError("Integrity", `${sent} bytes were sent, but ${stored} were stored`));
}

/** The user asked for the real name, and has never heard of the partial. */
function underRealName(error: UrlError, partial: Location, real: Location): UrlError {
  if (error.url !== partial.href) return error;
  return amend(error, { url: real.href, message: error.message.replace(`${partial}`, () => `${real}`) });
}
