import { amend, UrlError, type UrlInfo } from "@urlop/core";
import { isVague, refusal, wordsOf } from "../refusal.ts";
import { isDone } from "../reply.ts";
import { directoryIn } from "../session/facts.ts";
import { type FtpListing, listBy, listNames } from "../session/list.ts";
import { listFully } from "../session/refine.ts";
import type { Session } from "../session/session.ts";
import type { ClientConnection } from "./connection.ts";
import type { CommandContext } from "./queue.ts";

/** For `catch`, on a command that only looks: a 550 with no reason most often means that nothing is there. */
export function orNotFound(error: unknown): never {
  throw isVague(error) && !error.temporary
    ? amend(error, { code: "NotFound", message: "not found, or not allowed" })
    : error;
}

export async function workingDirectory(session: Session): Promise<string> {
  const reply = await session.require("PWD");
  const directory = directoryIn(reply);
  if (directory === undefined)
    throw new UrlError("Parse", "the answer to PWD names no directory", { detail: wordsOf(reply) });
  return directory;
}

/**
 * Enters a directory for a listing, since servers expand patterns in a listing's argument. The connection goes back
 * when the command ends, however it ends. It gives the error if the server refuses.
 */
async function visit(
  connection: ClientConnection,
  session: Session,
  path: string | undefined,
): Promise<UrlError | undefined> {
  if (!path) return undefined;
  connection.returnTo = await workingDirectory(session);
  const reply = await session.send("CWD", path);
  if (isDone(reply)) return undefined;
  connection.returnTo = undefined;
  return refusal(reply, "CWD", path);
}

/** What is not a directory may be a file or a pattern, for the server to make of what it will. */
async function otherwise<T>(refused: UrlError, listing: Promise<T>, count: (result: T) => number): Promise<T> {
  const result = await listing.catch((error: unknown) =>
    error instanceof UrlError && error.detail ? undefined : Promise.reject(error),
  );
  return result !== undefined && count(result) > 0 ? result : orNotFound(refused);
}

export async function list(
  connection: ClientConnection,
  context: CommandContext,
  path: string | undefined,
): Promise<UrlInfo[]> {
  const session = context.session();
  const refused = await visit(connection, session, path);
  const { entries: children, incomplete }: FtpListing = refused
    ? await otherwise(refused, listBy(session, "LIST", path), (listing) => listing.entries.length)
    : await listFully(session);
  if (children.length > 0) context.emit({ type: "children", children });
  if (incomplete) throw incomplete;
  return children;
}

export async function nameList(
  connection: ClientConnection,
  context: CommandContext,
  path: string | undefined,
): Promise<string[]> {
  const session = context.session();
  const refused = await visit(connection, session, path);
  const names = refused
    ? await otherwise(refused, listNames(session, path), ({ length }) => length)
    : await listNames(session);
  return names.filter((name) => name !== "." && name !== "..");
}
