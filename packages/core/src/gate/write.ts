import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { partialName } from "../endpoint/partial-name.ts";
import { realLocation } from "../endpoint/tree.ts";
import { amendError, hasCode, ignoreErrors, UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import type { PutRequest } from "../protocol/index.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import { finishAttributes, type KeptAttributes, keepAttributes } from "./attributes.ts";
import { discard } from "./discard.ts";
import { lookUp } from "./look-up.ts";
import { readAheadFor, withReadAhead } from "./read-ahead.ts";
import { remove } from "./remove.ts";
import { assertNameFree, rename, renameOnce } from "./rename.ts";
import { checkStored, type Sent, vanished, type Written } from "./stored.ts";

/** Where a file is to be written, and what is there now. */
export interface Destination {
  location: Location;
  existing?: UrlInfo;
}

/** Where a writer may put the bytes: in a partial, or under the real name. */
export interface WriteTarget {
  location: Location;
  permissions?: number;
  /** The writer may store the file by a direct copy between the two ends. Otherwise it must call `put`. */
  allowsDirectCopy: boolean;
  /** Sends the put. It modifies `request`, so the caller must not reuse that. */
  put(request: Omit<PutRequest, "path">): Promise<unknown>;
}

/** Stores the bytes, and gives the size that the file should then have. */
export type Writer = (opening: WriteTarget) => Promise<Sent>;

export interface WriteOptions {
  signal: AbortSignal;
  /** Names the partial. The default is a random one. */
  hash?: string;
  /** Keep the partial after a stop or a temporary failure, so that the next attempt can resume it. */
  resumable?: boolean;
  /** The mode to create a new file with. */
  permissions?: number;
  /** Set before the file gets its name, where the target allows. */
  attributes?: KeptAttributes;
  durable?: boolean;
  inPlace?: boolean;
  /** Fail with `AlreadyExists` instead of replacing a file, even one that appears during the write. */
  exclusive?: boolean;
  /** The stream that the bytes come from, if they do. It may be reading the file that it replaces. */
  stream?: unknown;
  /** Called with the finished partial, just before it is renamed. It throws to prevent that. */
  beforeRename?(partial: Location): Promise<void>;
}

/** Stats a target that the user named. A link to a file is resolved, so that it is written through, as `cp` does. */
export async function findDestination(
  endpoint: Endpoint,
  location: Location,
  signal: AbortSignal,
  unknown: (error: unknown) => undefined = ignoreErrors("PermissionDenied", "Unsupported"),
): Promise<Destination> {
  const existing = await endpoint
    .stat(location, { signal, followLinks: true, forWriting: true })
    .catch(ignoreErrors("NotFound"))
    .catch(unknown);
  if (existing?.type !== "file") return { location, existing };
  return { location: await realLocation(endpoint, location, signal), existing };
}

/** Whether a file is written to a partial and then renamed. A device never is: the rename would replace /dev/null. */
export function isStaged(endpoint: Endpoint, existing: UrlInfo | undefined, inPlace: boolean | undefined): boolean {
  return endpoint.can("rename") && !endpoint.traits.atomicPuts && !inPlace && existing?.type !== "other";
}

/** Whether a later attempt could resume the work after this failure. */
export function isInterruption(error: unknown): boolean {
  // NotFound counts, because a mailbox may give a file only once, and then the partial is the only copy.
  const codes = [
    "Stopped",
    "Connection",
    "Timeout",
    "HostNotFound",
    "LoginIncorrect",
    "Untrusted",
    "NotFound",
  ] as const;
  return Object(error).temporary === true || hasCode(error, ...codes);
}

/** Writes a file to a partial, checks its size, and renames it. If the protocol cannot rename, it writes in place. */
export async function writeFile(
  endpoint: Endpoint,
  destination: Destination,
  write: Writer,
  options: WriteOptions,
): Promise<Written> {
  const { location, existing } = destination;
  if (existing?.type === "directory")
    throw failureAt(location, new UrlError("AlreadyExists", "is a directory, and cannot be replaced with a file"));
  if (existing?.type === "other") return write(writeTargetAt(endpoint, location, { isDevice: true }));
  return (isStaged(endpoint, existing, options.inPlace) ? writeBeside : writeInPlace)(
    endpoint,
    destination,
    write,
    options,
  );
}

async function writeBeside(
  endpoint: Endpoint,
  { location, existing }: Destination,
  write: Writer,
  options: WriteOptions,
): Promise<Written> {
  const { signal, durable, exclusive, attributes = {} } = options;
  const partial = location.parent().resolve(partialName(location.name, options.hash));
  const inherited =
    existing?.type === "file" && existing.permissions !== undefined ? existing.permissions & 0o777 : undefined;
  try {
    const sent = await write(writeTargetAt(endpoint, partial, { permissions: inherited ?? options.permissions }));
    const written = await checkStored(endpoint, partial, sent, signal);
    const isMissing = written.unseen === "missing";
    // The server may only be hiding the partial. But if it has dropped it, the rename could still delete the old file.
    // And for an exclusive write, such a server cannot be trusted to say that the real name is free.
    if (isMissing && (exclusive || existing || (await lookUp(endpoint, location, signal))))
      throw vanished(partial, written.size);
    const { modified, permissions = inherited, original } = attributes;
    await finishAttributes(endpoint, partial, sent.receipt, { modified, permissions, original }, signal);
    await options.beforeRename?.(partial);
    // A file that keeps its source's owner must not inherit the owner of the file that it replaces.
    const replacesFile = existing?.type === "file" && !attributes.original?.keepOwner;
    // After a move this copy is the only one, so it gets the safer rename that a user's own entries get.
    const renameIntoPlace = durable && endpoint.traits.removesTrees ? rename : renameOnce;
    await renameIntoPlace(endpoint, partial, location, {
      signal,
      type: "file",
      durable,
      exclusive,
      replacesFile,
    }).catch((error: UrlError) => {
      const isGone = error.code === "NotFound" || (isMissing && error.code !== "AlreadyExists");
      throw isGone ? vanished(partial, written.size) : withInPlaceAdvice(error);
    });
    // The rename has shown that the server only hid the partial.
    if (!isMissing) return written;
    const { unseen } = await checkStored(endpoint, location, { size: written.size, receipt: undefined }, signal);
    return { size: written.size, unseen: unseen && "hidden" };
  } catch (thrown) {
    if (!options.resumable || !(signal.aborted || isInterruption(thrown))) await discard(endpoint, partial, signal);
    throw withRealName(toUrlError(thrown), partial, location);
  }
}

async function writeInPlace(
  endpoint: Endpoint,
  { location, existing }: Destination,
  write: Writer,
  { signal, exclusive, permissions, inPlace, stream, attributes = {} }: WriteOptions,
): Promise<Written> {
  if (exclusive) await assertNameFree(endpoint, location, signal);
  // A rename replaces a link, but a write in place would go through it, to wherever it leads.
  if (existing?.type === "symlink")
    await remove(endpoint, location, { signal, type: "symlink" }).catch(ignoreErrors("NotFound"));
  const isAtRisk = stream && existing?.type === "file" && !endpoint.traits.atomicPuts;
  const readAhead = (): number => (isAtRisk ? readAheadFor(stream, existing) : 0);
  const sent = await write(writeTargetAt(endpoint, location, { permissions, exclusive, once: inPlace }, readAhead));
  const written = await checkStored(endpoint, location, sent, signal);
  // A drop box may take a file away as it arrives. That is accepted only for a new file that was written with
  // `inPlace`.
  if (written.unseen === "missing" && (existing || !inPlace)) throw vanished(location, written.size, "");
  if (written.unseen !== "missing") await finishAttributes(endpoint, location, sent.receipt, attributes, signal);
  return written;
}

/** Makes a symbolic link, replacing any file or link of that name. */
export async function writeLink(
  endpoint: Endpoint,
  { location, existing }: Destination,
  target: string,
  { signal, attributes = {} }: WriteOptions,
): Promise<void> {
  const made = existing ? location.parent().resolve(partialName(location.name)) : location;
  await endpoint.call("operationSymlink", made, { signal, target });
  try {
    await keepAttributes(endpoint, made, attributes, signal);
    if (existing) await renameOnce(endpoint, made, location, { signal });
  } catch (error) {
    if (existing) await discard(endpoint, made, signal);
    throw error;
  }
}

/** A target that sends the put to `location`, with `fields`. `readAhead` gives how much of the data to spool first. */
export function writeTargetAt(
  endpoint: Endpoint,
  location: Location,
  fields: Partial<PutRequest>,
  readAhead = (): number => 0,
): WriteTarget {
  return {
    location,
    permissions: fields.permissions,
    allowsDirectCopy: !fields.exclusive && !fields.isDevice,
    put: (request) =>
      withReadAhead(request.data, readAhead(), (data) =>
        endpoint.call("operationPut", location, Object.assign(request, fields, { data })),
      ),
  };
}

function withInPlaceAdvice(error: UrlError): UrlError {
  if (!["PermissionDenied", "Unsupported", "Failed"].includes(error.code) || error.message.endsWith("is a directory"))
    return error;
  return amendError(error, {
    message: `${error.message} (on renaming the finished upload; the option inPlace needs no rename)`,
  });
}

/** Replaces the partial's URL in an error with the real one, which is the name that the user knows. */
function withRealName(error: UrlError, partial: Location, real: Location): UrlError {
  if (error.url !== partial.href) return error;
  return failureAt(
    real,
    amendError(error, { url: real.href, message: error.message.replace(`${partial}`, () => `${real}`) }),
  );
}
