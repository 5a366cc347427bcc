import { posix } from "node:path";
import { ignoreErrors, UrlError, type UrlInfo } from "urlop/plugin";
import { parseFacts } from "../listing/mlsd.ts";
import { ownEntries } from "../mainframe/members.ts";
import { asVague, isVague, refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { exactSize, modifiedIn, sizeIn } from "../session/attributes.ts";
import { askForFacts, hasTypeFact } from "../session/facts.ts";
import { listFully } from "../session/full-listing.ts";
import { type FtpListing, isListingRefusal } from "../session/list.ts";
import { isPolicyRefusal } from "../session/passive.ts";
import { listByPath } from "../session/path-listing.ts";
import { PreopenedConnection } from "../session/preopened-connection.ts";
import type { ZoneSource } from "../session/time-zone.ts";
import type { PluginConnection } from "./connection.ts";
import { askByRename, denialIn, hintsAtAbsence, type Probe, probe, provesAbsence, sizeTellsAbsence } from "./probe.ts";

/** The parent of a URL's path. */
export function parentOf(path: string): string {
  return path.replace(/[^/]*$/, "").replace(/(?<=[^/])\/$/, "");
}

function missing(detail?: string): UrlError {
  return new UrlError("NotFound", "no such file or directory", { detail });
}

/** Enters a directory and lists it. */
export async function listAt(
  connection: PluginConnection,
  path: string,
  { isSearch = false } = {},
): Promise<FtpListing> {
  const preopened = PreopenedConnection.request(connection.session);
  const refused = await connection.enter(path);
  if (preopened) await connection.session.wait(preopened.answered);
  if (!refused) {
    const listing = await listFully(connection.session, { isSearch });
    return { ...listing, entries: ownEntries(listing.entries, posix.basename(path)) };
  }
  if (await connection.canChangeDirectory()) throw refused;
  const listing = await listByPath(connection.session, await connection.toServerPath(path));
  if (listing) return listing;
  const message = "the server lets no one change directory, and gives no listing of this path";
  throw asVague(new UrlError("PermissionDenied", message, { detail: refused.detail }));
}

/** A directory, as a source for learning MDTM's time zone. Listing it changes the working directory. */
export function zoneSource(connection: PluginConnection, directory: string): ZoneSource {
  return { directory, list: () => connection.optionally(() => listAt(connection, directory)) };
}

function probeAt(connection: PluginConnection, path: string): Promise<Probe> {
  return probe(connection, path, zoneSource(connection, parentOf(path)));
}

/**
 * Describes a path by the cheapest reliable commands: MLST, a {@link probe}, or the parent's listing. It throws
 * `NotFound` only on evidence, and `PermissionDenied` where the server gives none either way.
 */
export async function stat(
  connection: PluginConnection,
  path: string,
  followLinks: boolean,
  earlier?: Probe,
): Promise<UrlInfo> {
  const name = posix.basename(path);
  if (name === "") return { name, type: "directory" };
  const facts = await statByMlst(connection, path);
  if (facts && !mayBeLink(facts)) return { ...facts, name };

  let probed = followLinks ? await probeAt(connection, path) : earlier;
  if (probed?.info) {
    const { info } = probed;
    // Without SIZE, only the listing has a size that a download can be checked against. And MDTM fits a directory too.
    const listed = info.type === "file" && info.size === undefined ? await findInParent(connection, path) : undefined;
    return listed?.info && listed.info.type !== "symlink" ? listed.info : info;
  }
  if (followLinks && probed && !facts && (await provesAbsence(connection, probed))) throw missing();
  const listed = await findInParent(connection, path);
  if (listed.info && !(followLinks && listed.info.type === "symlink")) return listed.info;

  // A server may hide a name from its listings, and still serve it.
  probed ??= await probeAt(connection, path);
  const hidden = probed.info ?? (followLinks && (listed.info || facts?.type === "symlink") ? undefined : facts);
  if (hidden) return { ...hidden, name };
  if (await provesAbsence(connection, probed)) throw missing();
  const denial = denialIn(connection, probed);
  // A listing may leave out dot names, and says nothing of a link's target.
  const needsHint = listed.info !== undefined || (name.startsWith(".") && !listed.showsDotNames);
  if (!denial && listed.isWhole && (!needsHint || hintsAtAbsence(probed))) {
    const answer = await askByRename(connection, path, probed);
    if (answer === "found") return { name, type: "file" };
    if (answer !== "untold") throw missing();
  }
  if (!denial && (await sizeTellsAbsence(connection, probed))) throw missing();
  const { detail } = denial ?? probed.refusals.SIZE ?? probed.refusals.CWD ?? {};
  const message = denial ? "permission denied" : "the server will not say whether it is there";
  throw new UrlError("PermissionDenied", message, { detail });
}

/** What is at a path, or `undefined` if nothing is. A link is followed if it leads anywhere. */
export async function find(connection: PluginConnection, path: string): Promise<UrlInfo | undefined> {
  const probed = await probeAt(connection, path);
  return probed.info ?? stat(connection, path, false, probed).catch(ignoreErrors("NotFound"));
}

/** What is at a path, as far as the server tells without a listing. */
export async function findByName(connection: PluginConnection, path: string): Promise<UrlInfo | undefined> {
  return (await probeAt(connection, path)).info;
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
  await askForFacts(session);
  const serverPath = await connection.toServerPath(path);
  const reply = await session.sendOptional("MLST", serverPath);
  if (!reply) return undefined;
  if (isSuccess(reply)) {
    const line = reply.text.split("\n")[1] ?? "";
    if (hasTypeFact(line)) return parseFacts(line.replace(/^ /, ""));
    return (await askForFacts(session, { missed: true })) ? statByMlst(connection, path) : undefined;
  }
  const error = refusal(reply, "MLST", serverPath);
  const saysMissing = error.code === "NotFound" || (session.profile.software === "pure-ftpd" && isVague(error));
  if (saysMissing && (await isMlstWorking(connection))) throw missing(error.detail);
  return undefined;
}

/** A server may answer a command that it forbids with "no such file", so MLST is tried once on the login directory. */
async function isMlstWorking({ session, homePath }: PluginConnection): Promise<boolean> {
  const { isWellKnown, confirmed, unsupported } = session.profile;
  if (isWellKnown || confirmed.has("MLST")) return true;
  if (!unsupported.has("MLST at home")) await session.sendOptional("MLST", homePath);
  if (!confirmed.has("MLST")) unsupported.add("MLST at home");
  return confirmed.has("MLST");
}

interface ListedName {
  info?: UrlInfo;
  /** The parent was listed in full, or is missing. */
  isWhole: boolean;
  showsDotNames?: boolean;
}

/** Looks for a path in its parent's listing, and adds its exact time. */
async function findInParent(connection: PluginConnection, path: string): Promise<ListedName> {
  const { session } = connection;
  let listing: FtpListing;
  try {
    listing = await listAt(connection, parentOf(path), { isSearch: true });
  } catch (error) {
    if (!isListingRefusal(session, error) || isPolicyRefusal(session, error)) throw error;
    // Only a CWD that is known to work is refused in these two ways.
    const isParentMissing = error.code === "NotFound" || (error.code === "Failed" && isVague(error));
    return { isWhole: isParentMissing, showsDotNames: true };
  }
  const { entries, format, incomplete } = listing;
  const found = entries.find(({ name }) => name === posix.basename(path));
  if (!found) {
    const isByAll = format === "mlsd" || session.profile.confirmed.has("LIST -a");
    return { isWhole: !incomplete, showsDotNames: isByAll || entries.some(({ name }) => name.startsWith(".")) };
  }
  const { sizeIsEstimate, ...info } = found;
  const serverPath = await connection.toServerPath(path);
  if (sizeIsEstimate) info.size = sizeIn(await session.sendOptional("SIZE", serverPath));
  const exact =
    info.type === "file" && info.timePrecision
      ? modifiedIn(session, await session.sendOptional("MDTM", serverPath))
      : undefined;
  return { info: exact ? { ...info, modified: exact, timePrecision: undefined } : info, isWhole: true };
}
