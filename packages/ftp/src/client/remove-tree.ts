// As in the gate, a directory goes only by RMD, which fails unless it is empty, and nothing is entered without proof that it
// is no link.
import { posix } from "node:path";
import { amendError, UrlError, type UrlInfo } from "@urlop/core";
import { isVague, refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { directoryIn } from "../session/attributes.ts";
import { checkArgument } from "../session/control-connection.ts";
import { listFully } from "../session/full-listing.ts";
import { ignoreRefusal, listWithDotfiles } from "../session/list.ts";
import type { Session } from "../session/session.ts";
import type { ClientConnection } from "./connection.ts";
import { directoryOf, orNotFound } from "./directories.ts";

/** No real tree is this deep, so a server that shows one is going round a loop. */
const MAX_DEPTH = 1000;

/** Removes what is at `path`, with all below it. It goes on past what it cannot remove, and then fails for the first of those. */
export async function removeTree(
  connection: ClientConnection,
  session: Session,
  path: string,
  wanted: "directory" | "anything",
): Promise<void> {
  // With a slash at its end, a link's name would stand for its target.
  const bare = typeof path === "string" ? path.replace(/\/+$/, "") : "";
  const name = posix.basename(bare);
  if (/^\.{0,2}$/.test(name))
    throw new UrlError("InvalidUrl", "a recursive removal needs a path that ends in a name, and not in /, . or ..");
  checkArgument(bare);
  const start = await provenDirectory(session);
  connection.returnTo = start;
  if (directoryOf(bare)) await session.require("CWD", directoryOf(bare)).catch(orNotFound);
  const parent = await provenDirectory(session);
  const top = posix.join(parent, name);
  const siblings = await listFully(session).catch(ignoreRefusal(session));
  const type = siblings?.entries.find((entry) => entry.name === name)?.type;
  if (wanted === "directory" && type !== undefined && type !== "directory")
    throw new UrlError("Failed", "not a directory");
  // The working directory may be about to go.
  if (`${start}/`.startsWith(`${top}/`)) connection.returnTo = parent;

  const failure = await removeEntry(session, parent, { name, type }, 0, wanted === "directory" && !type);
  if (!failure) return;
  const { error, path: at } = failure;
  if (at !== top)
    throw amendError(error, { message: `could not remove ${at.slice(top.length + 1)}: ${error.message}` });
  if (type === undefined) orNotFound(error);
  throw error;
}

/** The working directory. Pure-FTPd does not double the quotes in it, so one that has any could be read as another. */
async function provenDirectory(session: Session): Promise<string> {
  const reply = await session.require("PWD");
  const directory = directoryIn(reply);
  if (!directory?.startsWith("/"))
    throw new UrlError("Unsupported", "a recursive removal needs a server with Unix paths");
  if (reply.text.split('"').length <= 3) return directory;
  if (isSuccess(await session.send("CWD", directory)) && (await session.require("PWD")).text === reply.text)
    return directory;
  // The session may have left its directory, and has no way back.
  const error = new UrlError(
    "Unsupported",
    "the directory's name holds a quote, and the server's answer to PWD is ambiguous",
  );
  session.controlConnection.destroy(error);
  throw error;
}

/** Whether PWD gives `path`. A name that no listing gave may be in another case, on a server that ignores case. */
async function isIn(session: Session, path: string, isListed: boolean): Promise<boolean> {
  const fold = (text: string): string => (isListed ? text : text.normalize("NFC").toLowerCase());
  const reply = await session.require("PWD");
  const quoted = [path, path.replaceAll('"', '""')].map((form) => fold(`"${form}"`));
  return directoryIn(reply) === path || quoted.some((form) => fold(reply.text).startsWith(form));
}

interface Failure {
  path: string;
  error: UrlError;
}

/** Removes one entry of `parent`, and gives the first failure. `keepsFile` leaves out DELE. */
async function removeEntry(
  session: Session,
  parent: string,
  { name, type }: { name: string; type?: UrlInfo["type"] },
  depth: number,
  keepsFile = false,
): Promise<Failure | undefined> {
  // A whole path is sent, so that no name can be taken for an option or a home directory.
  const path = `${parent.replace(/\/$/, "")}/${name}`;
  const refused = (reply: FtpReply, verb: string): Failure => ({ path, error: refusal(reply, verb, path) });
  if (!isSafeName(session, name))
    return {
      path,
      error: new UrlError("Unsupported", "this server would take the name for another, or FTP cannot carry it"),
    };
  // DELE goes first even for a directory, since some servers list a link to one as a directory.
  const deleted = keepsFile ? undefined : await session.send("DELE", path);
  if (deleted && isSuccess(deleted)) return undefined;
  if (deleted && type !== undefined && type !== "directory") return refused(deleted, "DELE");
  const removed = await session.send("RMD", path);
  if (isSuccess(removed)) return undefined;
  if (/not a directory|ENOTDIR/i.test(removed.text.replaceAll(path, "")))
    return deleted ? refused(deleted, "DELE") : refused(removed, "RMD");
  const entered = await session.send("CWD", path);
  if (!isSuccess(entered)) return type || !deleted ? refused(entered, "CWD") : refused(deleted, "DELE");
  if (depth > MAX_DEPTH || !(await isIn(session, path, type !== undefined))) {
    await session.require("CWD", parent);
    return {
      path,
      error: new UrlError("Failed", "it leads to another directory, as a link does, and was not followed"),
    };
  }

  const tried = new Set([".", ".."]);
  let failure = await empty(session, path, depth, listFully, tried);
  let last = await leaveAndRemove(session, parent, path);
  // ProFTPD leaves a broken link out of MLSD, and shows it in LIST.
  if (!isSuccess(last) && session.listsByMlsd && isSuccess(await session.send("CWD", path))) {
    const second = await empty(session, path, depth, listWithDotfiles, tried);
    failure ??= second;
    last = await leaveAndRemove(session, parent, path);
  }
  if (isSuccess(last)) return undefined;
  if (failure) return failure;
  const error = refusal(last, "RMD", path);
  if (error.code !== "NotEmpty" && !isVague(error)) return { path, error };
  const message = `${error.message}; it may hold entries that the server does not list`;
  return { path, error: amendError(error, { message }) };
}

/** A Windows server will not remove the directory that a session is in. */
async function leaveAndRemove(session: Session, parent: string, path: string): Promise<FtpReply> {
  await session.require("CWD", parent);
  return session.send("RMD", path);
}

/** Removes the entries of the working directory, which is `path`, but for those that have been `tried`. */
async function empty(
  session: Session,
  path: string,
  depth: number,
  list: typeof listFully,
  tried: Set<string>,
): Promise<Failure | undefined> {
  let failure: Failure | undefined;
  for (;;) {
    const listing = await list(session).catch((error: UrlError) => ignoreRefusal(session)(error) ?? error);
    if (listing instanceof UrlError) return failure ?? { path, error: listing };
    const fresh = listing.entries.filter(({ name }) => !tried.has(name));
    for (const entry of fresh) {
      tried.add(entry.name);
      const own = await removeEntry(session, path, entry, depth + 1);
      failure ??= own;
    }
    // Pure-FTPd caps a listing, so the rest shows only once these have gone.
    if (!listing.incomplete) return failure;
    if (fresh.length === 0) return failure ?? { path, error: listing.incomplete };
  }
}

/** Pure-FTPd rewrites control characters and trims a name. ftp-srv drops quotes, and takes a backslash for a slash. */
function isSafeName({ profile }: Session, name: string): boolean {
  if (/^\.{0,2}$|[/\r\n\0]/.test(name)) return false;
  if (profile.software === "pure-ftpd") return !/[^ -~\u0080-\u{10ffff}]| $/u.test(name);
  return profile.isWellKnown || !(name.includes("\\") || /^[." ]+$/.test(name));
}
