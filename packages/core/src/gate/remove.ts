import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { readListingPatiently } from "../endpoint/tree.ts";
import { UrlError } from "../error.ts";
import type { UrlInfo } from "../info.ts";
import type { Location } from "../url/location.ts";
import { looksSame, lookUp } from "./look-up.ts";
import { listsDotNames } from "./probes.ts";
import { sendOnce } from "./send-once.ts";

export interface RemoveOptions {
  signal: AbortSignal;
  /** The entry's type, if the caller knows it. */
  type?: UrlInfo["type"];
  /** The file's last stat. If a different file has the name by the time of a retry, that file is not removed. */
  seen?: UrlInfo;
  /** The user asked to remove this whole tree, including any entries that its listings hide. */
  isWholeTree?: boolean;
}

/** Removes a file, a link or an empty directory. */
export async function remove(endpoint: Endpoint, location: Location, options: RemoveOptions): Promise<void> {
  const { signal, seen, isWholeTree } = options;
  let { type } = options;
  if ((await endpoint.protocol(signal)).traits?.removesTrees) {
    type ??= (await endpoint.stat(location, { signal })).type;
    if (type === "directory" && !isWholeTree) await assertEmpty(endpoint, location, signal);
  }
  await sendOnce(
    endpoint,
    signal,
    () => endpoint.call("operationRemove", location, { signal, type, seen }),
    async () => {
      const now = await lookUp(endpoint, location, signal, false);
      return !now || (seen !== undefined && !looksSame(now, seen));
    },
  );
}

/**
 * Throws unless a directory is known to be empty. It is for protocols whose remove deletes a whole tree, as WebDAV's
 * does.
 */
export async function assertEmpty(endpoint: Endpoint, location: Location, signal: AbortSignal): Promise<void> {
  const { entries, error } = await readListingPatiently(endpoint, location, signal);
  if (entries.length > 0) throw failureAt(location, new UrlError("NotEmpty", "the directory is not empty"));
  if (error) throw error;
  const listsAll = await listsDotNames(endpoint, location, signal);
  if (listsAll) return;
  const reason =
    listsAll === false
      ? "this server does not list names that start with a dot"
      : "it could not be found out whether this server lists every name";
  const message = `the directory was kept, since ${reason}, so it may hold files that were neither moved nor removed; the option recursive of remove, with no filter, destroys it with any such files`;
  throw failureAt(location, new UrlError("Failed", message));
}
