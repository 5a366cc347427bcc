import { posix } from "node:path";
import { hasCode, ignoreErrors, UrlError, type UrlInfo } from "urlop/plugin";
import { parseFacts } from "../listing/mlsd.ts";
import { ownEntries } from "../mainframe/members.ts";
import { isVague, refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { exactSize, modifiedIn, sizeIn } from "../session/attributes.ts";
import { listFully } from "../session/full-listing.ts";
import type { FtpListing } from "../session/list.ts";
import { isPolicyRefusal } from "../session/passive.ts";
import { PreopenedConnection } from "../session/preopened-connection.ts";
import { findModified, type ZoneSource } from "../session/time-zone.ts";
import type { PluginConnection } from "./connection.ts";

/** The parent of a URL's path. */
export function parentOf(path: string): string {
  return path.replace(/[^/]*$/, "").replace(/(?<=[^/])\/$/, "");
}

function missing(detail?: string): UrlError {
  return new UrlError("NotFound", "no such file or directory", { detail });
}

/** Enters a directory and lists it. */
export async function listAt(connection: PluginConnection, path: string): Promise<FtpListing> {
  const preopened = PreopenedConnection.request(connection.session);
  const refused = await connection.enter(path);
  if (preopened) await connection.session.wait(preopened.answered);
  if (refused) throw refused;
  const listing = await listFully(connection.session);
  return { ...listing, entries: ownEntries(listing.entries, posix.basename(path)) };
}

/** A directory, as a source for learning MDTM's time zone. Listing it changes the working directory. */
export function zoneSource(connection: PluginConnection, directory: string): ZoneSource {
  return { directory, list: () => connection.optionally(() => listAt(connection, directory)) };
}

/** Describes a path by the cheapest reliable commands: MLST, a {@link probe}, or the parent's listing. */
export async function stat(connection: PluginConnection, path: string, followLinks: boolean): Promise<UrlInfo> {
  const name = posix.basename(path);
  if (name === "") return { name, type: "directory" };
  const facts = await statByMlst(connection, path);
  if (facts && !mayBeLink(facts)) return { ...facts, name };

  if (followLinks) {
    const probed = await probe(connection, path);
    // Without SIZE, only the listing has a size that a download can be checked against.
    const listed =
      probed?.type === "file" && probed.size === undefined ? await findInParent(connection, path) : undefined;
    if (probed) return listed?.type === "file" ? listed : probed;
    const { isWellKnown, confirmed, unsupported } = connection.session.profile;
    // A failed SIZE proves that the file is missing only on a server where SIZE is known to work.
    if ((confirmed.has("SIZE") || (isWellKnown && !unsupported.has("SIZE"))) && !facts) throw missing();
  }
  const listed = await findInParent(connection, path);
  if (listed && !(followLinks && listed.type === "symlink")) return listed;
  // A server may hide a name from its listings, and still serve it.
  const hidden = followLinks ? undefined : ((await probe(connection, path)) ?? facts);
  if (!hidden) throw missing();
  return { ...hidden, name };
}

/** ProFTPD's MLST gives a link the type of its target, but its own size and its own mode, 777. */
function mayBeLink({ type, permissions }: UrlInfo): boolean {
  return type === "symlink" || permissions === 0o777;
}

/** A file's size by MLST or by its directory's listing, for where SIZE gives none. */
export function listedSize(connection: PluginConnection, path: string): Promise<number | undefined> {
  return connection.optionally(async () => {
    const facts = await statByMlst(connection, path);
    if (facts && !mayBeLink(facts)) return exactSize(facts);
    const { entries } = await listAt(connection, parentOf(path));
    return exactSize(entries.find(({ name }) => name === posix.basename(path)));
  });
}

async function statByMlst(connection: PluginConnection, path: string): Promise<UrlInfo | undefined> {
  const { session } = connection;
  if (!session.options.mlsd || !session.hasFeature("MLST")) return undefined;
  const serverPath = await connection.toServerPath(path);
  const reply = await session.sendOptional("MLST", serverPath);
  if (!reply) return undefined;
  if (isSuccess(reply)) return parseFacts(reply.text.split("\n")[1]?.replace(/^ /, "") ?? "");
  const error = refusal(reply, "MLST", serverPath);
  if (hasCode(error, "NotFound") || (isVague(error) && session.profile.software === "pure-ftpd"))
    throw missing(error.detail);
  return undefined;
}

/** Detects a directory by CWD, and a file by SIZE or MDTM. All three follow links. */
export async function probe(connection: PluginConnection, path: string): Promise<UrlInfo | undefined> {
  const { session } = connection;
  const name = posix.basename(path);
  const serverPath = await connection.toServerPath(path);
  const askOfFile = async (): Promise<(FtpReply | undefined)[]> => {
    await session.useType("binary");
    return session.sendAllOptional([
      ["SIZE", serverPath],
      ["MDTM", serverPath],
    ]);
  };
  // CWD decides, since some servers give a size for a directory too.
  const [refused, early] = await Promise.all([
    connection.enter(path),
    session.pipelines && serverPath.startsWith("/") && askOfFile(),
  ]);
  if (!refused) return { name, type: "directory" };
  if (refused.temporary && !isVague(refused)) throw refused;
  const [size, time] = early || (await askOfFile());
  const modified = await findModified(session, zoneSource(connection, parentOf(path)), time);
  const info: UrlInfo = { name, type: "file", size: sizeIn(size), modified };
  if (info.size !== undefined || info.modified !== undefined) return info;
  const error = size && !isSuccess(size) ? refusal(size, "SIZE", serverPath) : undefined;
  if (error?.temporary && !isVague(error)) throw error;
  // The server may forbid the SIZE command itself, so a denial counts only if CWD was denied too.
  if (hasCode(error, "PermissionDenied") && hasCode(refused, "PermissionDenied")) throw error;
  if (!hasCode(error, "PermissionDenied")) return undefined;
  const listed = await findInParent(connection, path, error);
  // ProFTPD lists a directory that may not be read as empty, but its answer to CWD shows that the name is taken.
  if (!listed && /not a directory/i.test(refused.detail ?? "")) throw error;
  return listed;
}

/**
 * Finds a path in its parent's listing, and adds its exact time. If the listing is denied, it throws `denial`, or
 * without that returns `undefined`.
 */
export async function findInParent(
  connection: PluginConnection,
  path: string,
  denial?: UrlError,
): Promise<UrlInfo | undefined> {
  const listing = await listAt(connection, parentOf(path)).catch((error: unknown) => {
    if (isPolicyRefusal(connection.session, error)) throw error;
    if (denial && hasCode(error, "PermissionDenied")) throw denial;
    return isVague(error) ? undefined : ignoreErrors("NotFound", "PermissionDenied")(error);
  });
  const found = listing?.entries.find(({ name }) => name === posix.basename(path));
  if (!found) return undefined;
  const { sizeIsEstimate, ...info } = found;
  const serverPath = await connection.toServerPath(path);
  if (sizeIsEstimate) info.size = sizeIn(await connection.session.sendOptional("SIZE", serverPath));
  const exact =
    info.type === "file" && info.timePrecision
      ? modifiedIn(connection.session, await connection.session.sendOptional("MDTM", serverPath))
      : undefined;
  return exact ? { ...info, modified: exact, timePrecision: undefined } : info;
}
