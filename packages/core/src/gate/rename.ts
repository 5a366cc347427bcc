import type { Place } from "../endpoint/contents.ts";
import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { amendError, ignoreErrors, UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import type { RenameRequest } from "../protocol/index.ts";
import { asideName } from "../replace.ts";
import { foldName, skeletonOf } from "../spelling.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import { inTurn } from "./in-turn.ts";
import { looksSame, lookUp } from "./look-up.ts";
import { assertEmpty, remove } from "./remove.ts";
import { sendOnce, unrepeatable } from "./send-once.ts";

export type RenameOptions = Pick<
  RenameRequest,
  "signal" | "type" | "durable" | "replacesFile" | "exclusive" | "ifVersion" | "seen"
>;

/** Renames a user's entry. It replaces a file at `to`, unless `to` is only another spelling of the entry itself. */
export async function rename(endpoint: Endpoint, from: Location, to: Location, options: RenameOptions): Promise<void> {
  const { signal } = options;
  const { removesTrees } = (await endpoint.protocol(signal)).traits ?? {};
  const isRespelling = foldName(from.path) === foldName(to.path);
  const target =
    isRespelling || removesTrees
      ? await lookUp(endpoint, to, signal).catch(ignoreErrors("PermissionDenied", "Unsupported"))
      : undefined;
  if (!target || options.exclusive) return renameOnce(endpoint, from, to, { ...options, replacesFile: false });

  const source = await endpoint.stat(from, { signal });
  const known = { ...options, type: source.type, seen: source.type === "file" ? source : undefined };
  const mayBeItself = isRespelling || (skeletonOf(from.name) === skeletonOf(to.name) && looksSame(source, target));
  const replace = async (location: Location): Promise<void> => {
    // With the entry moved aside, anything still at `to` must be a different entry.
    const existing = mayBeItself ? await lookUp(endpoint, to, signal) : target;
    if (!removesTrees || existing?.type !== source.type) return renameOnce(endpoint, location, to, known);
    if (existing.type === "directory") await assertEmpty(endpoint, to, signal);
    return displace(endpoint, location, source, to, signal);
  };
  if (!mayBeItself) return replace(from);
  // A server that deletes the target before it renames would delete the entry itself.
  const aside = await moveAside(endpoint, from, known);
  await replace(aside).catch(async (error: unknown) => {
    await putBack(endpoint, aside, from, known, toUrlError(error));
    throw error;
  });
}

/**
 * Replaces an entry without asking the server to overwrite. Some servers delete the target before they notice that the
 * source is missing, as it is if another run, or a proxy that repeated the request, has already renamed it.
 */
async function displace(
  endpoint: Endpoint,
  from: Location,
  source: UrlInfo,
  to: Location,
  signal: AbortSignal,
): Promise<void> {
  const options = { signal, type: source.type };
  const seen = source.type === "file" ? source : undefined;
  const aside = await moveAside(endpoint, to, options).catch(ignoreErrors("PermissionDenied", "NotFound"));
  // Either the old entry has gone meanwhile, or the server refuses the temporary name.
  if (!aside) return renameOnce(endpoint, from, to, { ...options, seen });
  const hasArrived = async (): Promise<boolean> => {
    const now = await lookUp(endpoint, to, signal);
    return now !== undefined && looksSame(now, source) && !(await lookUp(endpoint, from, signal));
  };
  await renameOnce(endpoint, from, to, { ...options, seen, exclusive: true }).catch(async (error: unknown) => {
    if (await hasArrived().catch(() => false)) return;
    await putBack(endpoint, aside, to, options, toUrlError(error));
    throw error;
  });
  // The rename has succeeded, even if the old entry cannot be removed.
  await remove(endpoint, aside, options).catch(ignoreErrors("NotFound", "PermissionDenied", "Unsupported"));
}

/**
 * Whether two names lead to the same entry. It moves the entry aside, stats the other name, and moves the entry back.
 */
export async function isSameEntry(
  { endpoint, location: entry }: Place,
  other: Place,
  options: RenameOptions,
): Promise<boolean> {
  const aside = await moveAside(endpoint, entry, options);
  try {
    return !(await lookUp(other.endpoint, other.location, options.signal, true));
  } finally {
    await putBack(endpoint, aside, entry, options, failureAt(entry, new UrlError("Failed", "could not be put back")));
  }
}

/**
 * Renames an entry to a unique temporary name. If that name exists afterwards, the rename happened, whatever the reply.
 */
async function moveAside(endpoint: Endpoint, entry: Location, { signal, type }: RenameOptions): Promise<Location> {
  const aside = entry.parent().resolve(asideName());
  await renameOnce(endpoint, entry, aside, { signal, type }).catch(async (error: unknown) => {
    if (signal.aborted || !(await lookUp(endpoint, aside, signal, false).catch(() => undefined))) throw error;
  });
  return aside;
}

/**
 * Undoes {@link moveAside}, even after a stop. If it cannot, it throws `failure` with the entry's temporary location.
 */
async function putBack(
  endpoint: Endpoint,
  aside: Location,
  home: Location,
  { type }: RenameOptions,
  failure: UrlError,
): Promise<void> {
  const signal = AbortSignal.timeout(endpoint.settings.retryFor + 3000);
  const chore = renameOnce(endpoint, aside, home, { signal, type, exclusive: true });
  endpoint.addChore(chore.catch(() => {}));
  await chore.catch(() => {
    throw unrepeatable(failure, `${failure.message}; it was last at ${aside}`);
  });
}

/**
 * Renames without the check for spellings. The names must be known to be different entries, as a partial and its file
 * are.
 */
export async function renameOnce(
  endpoint: Endpoint,
  from: Location,
  to: Location,
  options: RenameOptions,
): Promise<void> {
  const { signal, exclusive, seen } = options;
  const send = (): Promise<void> => endpoint.call("operationRename", from, { to: to.path, ...options });
  const sendIfFree = (): Promise<void> => assertNameFree(endpoint, to, signal).then(send);
  await sendOnce(
    endpoint,
    signal,
    exclusive ? () => inTurn({ endpoint, location: to }, signal, sendIfFree) : send,
    async () => {
      const left = await lookUp(endpoint, from, signal, false);
      if (left && (!seen || looksSame(left, seen))) return false;
      // Another file has the old name by now, and a second rename would put it over the first.
      const arrived = await lookUp(endpoint, to, signal, false);
      if (arrived && (!left || (seen && looksSame(arrived, seen)))) return true;
      const since = left ? "the file has changed since" : "the server now has neither name";
      const message = `the answer to a rename was lost, and ${since}`;
      throw unrepeatable(failureAt(to, new UrlError("Failed", message)));
    },
  );
}

/** Throws `AlreadyExists` if a name is taken. Not every protocol can refuse that by itself. */
export async function assertNameFree(endpoint: Endpoint, location: Location, signal: AbortSignal): Promise<void> {
  const found = await lookUp(endpoint, location, signal).catch((error: UrlError) => {
    throw amendError(error, { message: `${error.message} (on asking whether the name is free)` });
  });
  if (found) throw failureAt(location, new UrlError("AlreadyExists", "already exists"));
}
