import { posix } from "node:path";
import { amendError, UrlError, type UrlInfo } from "@urlop/core";
import { isVague, refusal, replyDetail } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { directoryIn, exactSize } from "../session/attributes.ts";
import { listFully } from "../session/full-listing.ts";
import { type FtpListing, ignoreRefusal, listBy, listNames, listText } from "../session/list.ts";
import type { Session } from "../session/session.ts";
import type { ZoneSource } from "../session/time-zone.ts";
import type { ClientConnection } from "./connection.ts";
import type { CommandContext } from "./queue.ts";

/** A `catch` handler that turns a 550 with no reason into `NotFound`, which is what it most often means. */
export function orNotFound(error: unknown): never {
  throw isVague(error) && !error.temporary
    ? amendError(error, { code: "NotFound", message: "not found, or not allowed" })
    : error;
}

/** The working directory, by PWD. */
export async function workingDirectory(session: Session): Promise<string> {
  const reply = await session.require("PWD");
  const directory = directoryIn(reply);
  if (directory === undefined)
    throw new UrlError("Parse", "the answer to PWD names no directory", { detail: replyDetail(reply) });
  return directory;
}

/**
 * Enters a directory to list it, since servers expand patterns in a listing command's argument. The working directory
 * is restored when the command ends, even if it fails. Returns the error if the server refuses CWD.
 */
async function enterForListing(
  connection: ClientConnection,
  session: Session,
  path: string | undefined,
): Promise<UrlError | undefined> {
  if (!path) return undefined;
  connection.returnTo = await workingDirectory(session);
  const reply = await session.send("CWD", path);
  if (isSuccess(reply)) return undefined;
  connection.returnTo = undefined;
  return refusal(reply, "CWD", path);
}

/** A path's parent directory. It is empty for a name in the working directory. */
export function directoryOf(path: string): string {
  return path.replace(/[^/]*$/, "").replace(/(?<=.)\/$/, "");
}

/** Lists the parent of `path`, and restores the working directory. Returns `undefined` if the server refuses. */
export async function listParent(
  connection: ClientConnection,
  session: Session,
  path: string,
): Promise<UrlInfo[] | undefined> {
  const listing = await enterForListing(connection, session, directoryOf(path))
    .then((refused) => (refused ? undefined : listFully(session)))
    .catch(ignoreRefusal(session));
  if (connection.returnTo !== undefined) await session.require("CWD", connection.returnTo);
  connection.returnTo = undefined;
  return listing?.entries;
}

/** A file's size in its directory's listing, for where SIZE gives none. */
export async function listedSize(
  connection: ClientConnection,
  session: Session,
  path: string,
): Promise<number | undefined> {
  const entries = await listParent(connection, session, path);
  return exactSize(entries?.find(({ name }) => name === posix.basename(path)));
}

/** A file's directory, as a source for learning MDTM's time zone. */
export function zoneSource(connection: ClientConnection, session: Session, path: string): ZoneSource {
  return { directory: directoryOf(path), list: () => listParent(connection, session, path) };
}

/**
 * A path that CWD refused may be a file or a pattern. Returns its `listing` if that has entries, and otherwise throws
 * CWD's error.
 */
async function listAsPattern<T>(refused: UrlError, listing: Promise<T>, count: (result: T) => number): Promise<T> {
  const result = await listing.catch((error: unknown) =>
    error instanceof UrlError && error.detail ? undefined : Promise.reject(error),
  );
  return result !== undefined && count(result) > 0 ? result : orNotFound(refused);
}

/** The work of `FtpClient.list`. */
export async function list(
  connection: ClientConnection,
  context: CommandContext,
  path: string | undefined,
): Promise<UrlInfo[]> {
  const session = context.session();
  const refused = await enterForListing(connection, session, path);
  const { entries: children, incomplete }: FtpListing = refused
    ? await listAsPattern(refused, listBy(session, "LIST", path), (listing) => listing.entries.length)
    : await listFully(session);
  if (children.length > 0) context.emit({ type: "children", children });
  if (incomplete) throw incomplete;
  return children;
}

/** The work of `FtpClient.nameList`. */
export async function nameList(
  connection: ClientConnection,
  context: CommandContext,
  path: string | undefined,
): Promise<string[]> {
  const session = context.session();
  const refused = await enterForListing(connection, session, path);
  const names = refused
    ? await listAsPattern(refused, listNames(session, path), ({ length }) => length)
    : await listNames(session);
  return names.filter((name) => name !== "." && name !== "..");
}

/** The work of `FtpClient.rawList`. */
export async function rawList(
  connection: ClientConnection,
  context: CommandContext,
  path: string | undefined,
): Promise<string> {
  const session = context.session();
  const refused = await enterForListing(connection, session, path);
  return refused ? listAsPattern(refused, listText(session, path), ({ length }) => length) : listText(session);
}
