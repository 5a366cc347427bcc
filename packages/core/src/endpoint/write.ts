import { unlessAborted } from "../abort.ts";
import { amend, hasCode, ignoring, UrlError } from "../error.ts";
import type { Attributes, UrlInfo } from "../info.ts";
import type { PutReceipt } from "../protocol.ts";
import { toUrlError } from "../to-url-error.ts";
import { Location } from "../url/location.ts";
import { type Endpoint, failureAt } from "./endpoint.ts";
import { partialName } from "./partial-name.ts";

/** How long a stop waits for a partial's removal, which then goes on behind. */
const STOP_GRACE_MS = 20;
const CLEAR_UP_LIMIT_MS = 3000;

/** Where a file is to be written, and what is there now. */
export interface Destination {
  location: Location;
  existing?: UrlInfo;
}

/** Puts the bytes at a location, and gives the size that the file should then have. */
export type Writer = (location: Location, permissions?: number) => Promise<{ size: number; receipt: unknown }>;

export interface WriteOptions {
  signal: AbortSignal;
  /** Names the partial. The default is a random one. */
  hash?: string;
  /** Keep the partial after a stop or a failure that may pass, for the next try to go on from. */
  resumable?: boolean;
  /** The mode to create a new file with. */
  permissions?: number;
  /** Set before the file gets its name, where the target allows. */
  attributes?: Attributes;
  durable?: boolean;
  inPlace?: boolean;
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

/** Sets what the target allows, and returns whether that was all. A transfer does not fail over a time or a mode. */
export async function keepAttributes(
  endpoint: Endpoint,
  location: Location,
  attributes: Attributes,
  signal: AbortSignal,
): Promise<boolean> {
  if (Object.values(attributes).every((value) => value === undefined)) return true;
  const setting = endpoint.call("operationSetAttributes", location, { ...attributes, signal });
  return (await setting.then(() => true, ignoring("Unsupported", "PermissionDenied", "NotFound", "Failed"))) ?? false;
}

/** Whether a file is written beside its name. A rename would put a file in the place of a device, such as /dev/null. */
export async function isStaged(
  endpoint: Endpoint,
  { existing }: Destination,
  { signal, inPlace }: WriteOptions,
): Promise<boolean> {
  const { operationRename, traits } = await endpoint.protocol(signal);
  return operationRename !== undefined && !traits?.atomicPuts && !inPlace && existing?.type !== "other";
}

/** Writes a file beside its name, checks its size, and renames it. Where there is no rename, it writes in place. */
export async function writeFile(
  endpoint: Endpoint,
  destination: Destination,
  write: Writer,
  options: WriteOptions,
): Promise<void> {
  const { location, existing } = destination;
  const { signal, durable } = options;
  if (existing?.type === "directory") {
    throw failureAt(location, new UrlError("AlreadyExists", "is a directory, and cannot be replaced with a file"));
  }
  if (existing?.type === "other") return void (await write(location));

  const staged = await isStaged(endpoint, destination, options);
  // A rename replaces a link, but a write in place would go through it, to wherever it leads.
  if (!staged && existing?.type === "symlink")
    await endpoint.call("operationRemove", location, { signal, type: "symlink" }).catch(ignoring("NotFound"));
  const written = staged ? location.parent().resolve(partialName(location.name, options.hash)) : location;
  const inherited =
    staged && existing?.type === "file" && existing.permissions !== undefined
      ? existing.permissions & 0o777
      : undefined;
  try {
    const { size, receipt } = await write(written, inherited ?? options.permissions);
    const { storedSize, keptModified }: PutReceipt = Object(receipt);
    await checkSize(endpoint, written, size, storedSize, signal);
    const { modified, permissions = inherited } = options.attributes ?? {};
    await keepAttributes(endpoint, written, { modified: keptModified ? undefined : modified, permissions }, signal);
    if (staged)
      await endpoint
        .call("operationRename", written, {
          signal,
          to: location.path,
          type: "file",
          durable,
          replacesFile: existing?.type === "file",
        })
        .catch(suggestInPlace);
  } catch (thrown) {
    if (!staged) throw thrown;
    const error = toUrlError(thrown);
    // A source that has gone may have been a mailbox that gives a file once, and then the partial is all there is.
    const mayPass =
      signal.aborted ||
      error.temporary ||
      hasCode(thrown, "Connection", "Timeout", "HostNotFound", "LoginIncorrect", "Untrusted", "NotFound");
    if (!(mayPass && options.resumable)) await discard(endpoint, written, signal);
    throw underRealName(error, written, location);
  }
}

function suggestInPlace(error: UrlError): never {
  if (!["PermissionDenied", "Unsupported", "Failed"].includes(error.code) || error.message.endsWith("is a directory"))
    throw error;
  throw amend(error, {
    message: `${error.message} (on renaming the finished upload; --inplace, or the option inPlace, needs no rename)`,
  });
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
  storedSize: number | undefined,
  signal: AbortSignal,
): Promise<void> {
  if (!(await endpoint.hasExactSizes(signal))) return;
  const stored =
    storedSize ??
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
