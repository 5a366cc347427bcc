import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { partialName, shortStem } from "../endpoint/partial-name.ts";
import { realLocation } from "../endpoint/tree.ts";
import { amendError, hasCode, ignoreErrors, UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import { encodeName } from "../names.ts";
import type { PutRequest } from "../protocol/index.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import { finishAttributes, type KeptAttributes, keepAttributes } from "./attributes.ts";
import { discard } from "./discard.ts";
import { looksSame, lookUp } from "./look-up.ts";
import { readAheadFor, withReadAhead } from "./read-ahead.ts";
import { asPartialRefusal, type PartialRefusal } from "./refused-partial.ts";
import { remove } from "./remove.ts";
import { assertNameFree, rename, renameOnce } from "./rename.ts";
import { isUnrepeatable } from "./send-once.ts";
import { checkStored, type Sent, vanished, type Written } from "./stored.ts";

/** A write that cannot be tried again under a shorter name starts with that, if the name has more bytes than this. */
const LONG_NAME = 100;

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
  /** The NAME of the partial. The default is the file's own name, or its short stem if that is long. */
  stem?: string;
  /** Whether no byte has been taken yet. Until then, a failure with no reason counts as a refusal of the partial. */
  isUnstarted?(): boolean;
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
  /** Create the file exclusively where the protocol can, with no look at the name first. */
  createsOnly?: boolean;
  /** Fail with `Integrity` unless the file that is replaced has this version. */
  ifVersion?: string;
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
  const real = await realLocation(endpoint, location, signal);
  if (endpoint.traits.local || real.name === location.name) return { location: real, existing };
  // A server may give any answer to a request that it does not support, such as the home directory for every path.
  const found = await endpoint.stat(real, { signal, followLinks: true }).catch(ignoreErrors("NotFound"));
  return { location: found && looksSame(found, existing) ? real : location, existing };
}

/** The partial for a file. */
function partialFor({ name }: Location, { stem, hash }: Pick<WriteOptions, "stem" | "hash"> = {}): string {
  return partialName(stem ?? (encodeName(name).length > LONG_NAME ? (shortStem(name) as string) : name), hash);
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
  const { signal, durable, exclusive, ifVersion, attributes = {} } = options;
  const partial = location.parent().resolve(partialFor(location, options));
  const inherited =
    existing?.type === "file" && existing.permissions !== undefined ? existing.permissions & 0o777 : undefined;
  let step: PartialRefusal["step"] | undefined = "write";
  try {
    const sent = await write(writeTargetAt(endpoint, partial, { permissions: inherited ?? options.permissions }));
    step = undefined;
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
    step = "rename";
    await renameIntoPlace(endpoint, partial, location, {
      signal,
      type: "file",
      durable,
      exclusive,
      ifVersion,
      replacesFile,
    }).catch((error: UrlError) => {
      const isGone = error.code === "NotFound" || (isMissing && error.code !== "AlreadyExists");
      throw isGone ? vanished(partial, written.size) : error;
    });
    step = undefined;
    // The rename has shown that the server only hid the partial.
    if (!isMissing) return written;
    const { unseen } = await checkStored(endpoint, location, { size: written.size, receipt: undefined }, signal);
    return { size: written.size, unseen: unseen && "hidden" };
  } catch (thrown) {
    const isKept = options.resumable && (signal.aborted || isInterruption(thrown));
    const unremoved = isKept ? undefined : await discard(endpoint, partial, signal);
    const error = toUrlError(thrown);
    const named = withRealName(error, partial, location);
    // A server that has no rename may pass the request over, or hang up at it.
    if (step === "rename" && hasCode(error, "Timeout", "Connection")) throw withInPlaceAdvice(named, { step });
    if (!step || !isPartialRefused(error, step, partial, options)) throw named;
    // The server may have taken the finished partial for a delivery, so the file must not be sent again.
    if (step === "rename" && hasCode(unremoved, "NotFound")) throw withInPlaceAdvice(named, { step });
    const leftover = step === "rename" && unremoved ? partial : undefined;
    const mayHelp = step === "rename" || existing || !endpoint.traits.local;
    throw asPartialRefusal(mayHelp ? withInPlaceAdvice(named, { step, leftover }) : named, { step, leftover });
  }
}

/** Whether an error is about the partial as such, and not about the source, the connection or a full disk. */
function isPartialRefused(
  error: UrlError,
  step: PartialRefusal["step"],
  partial: Location,
  options: WriteOptions,
): boolean {
  if (error.temporary || isUnrepeatable(error) || error.message.endsWith("is a directory")) return false;
  if (step === "rename") return hasCode(error, "PermissionDenied", "Unsupported", "Failed");
  if (error.url !== partial.href || /no space/.test(error.message)) return false;
  const { code } = error;
  if (code === "Failed" || code === "LimitExceeded") return options.isUnstarted?.() === true;
  // NotFound is no refusal: it may mean that the server has taken the partial away.
  return code === "PermissionDenied" || code === "Unsupported";
}

async function writeInPlace(
  endpoint: Endpoint,
  { location, existing }: Destination,
  write: Writer,
  { signal, exclusive, createsOnly, ifVersion, permissions, inPlace, stream, attributes = {} }: WriteOptions,
): Promise<Written> {
  if (exclusive) await assertNameFree(endpoint, location, signal);
  // A rename replaces a link, but a write in place would go through it, to wherever it leads.
  if (existing?.type === "symlink")
    await remove(endpoint, location, { signal, type: "symlink" }).catch(ignoreErrors("NotFound"));
  const isAtRisk = stream && existing?.type === "file" && !endpoint.traits.atomicPuts;
  const readAhead = (): number => (isAtRisk ? readAheadFor(stream, existing) : 0);
  const sent = await write(
    writeTargetAt(
      endpoint,
      location,
      { permissions, exclusive: exclusive || createsOnly, ifVersion, once: inPlace },
      readAhead,
    ),
  );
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
  const made = existing ? location.parent().resolve(partialFor(location)) : location;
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

function withInPlaceAdvice(error: UrlError, { step, leftover }: PartialRefusal): UrlError {
  const advice =
    step === "write"
      ? "on writing it under a temporary name; the option inPlace needs none"
      : "on renaming the finished upload; the option inPlace needs no rename";
  const left = leftover ? `. ${leftover} could not be removed` : "";
  return amendError(error, { message: `${error.message} (${advice})${left}` });
}

/** Replaces the partial's URL in an error with the real one, which is the name that the user knows. */
function withRealName(error: UrlError, partial: Location, real: Location): UrlError {
  if (error.url !== partial.href) return error;
  return failureAt(
    real,
    amendError(error, { url: real.href, message: error.message.replace(`${partial}`, () => `${real}`) }),
  );
}
