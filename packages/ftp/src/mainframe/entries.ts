// What is done to data sets and members, on any record system. The paths are those that the server has.
import { posix } from "node:path";
import {
  amendError,
  hasCode,
  ignoreErrors,
  type RemoveRequest,
  type StatRequest,
  UrlError,
  type UrlInfo,
} from "urlop/plugin";
import type { PluginConnection } from "../plugin/connection.ts";
import { isVague } from "../refusal.ts";
import { receive } from "../session/download.ts";
import { missing, type RecordSystem } from "./record-system.ts";

/** A connection, and the system that a request's path belongs to. */
export interface Mainframe {
  connection: PluginConnection;
  system: RecordSystem;
}

/** What is at a path, if anything. It throws if the server will not say. */
async function find(
  { connection, system }: Mainframe,
  path: string,
  expectsDirectory?: boolean,
): Promise<Omit<UrlInfo, "name"> | undefined> {
  const found = await system.lookUp(path, expectsDirectory);
  if (found !== "unlisted") return found === "missing" ? undefined : found;
  // There is no SIZE, and an account may read what it may not list. So only RETR can say that a name is missing.
  try {
    const name = await system.nameToTransfer(path);
    for await (const _ of receive(connection.session, ["RETR", name], {})) break;
  } catch (error) {
    if (hasCode(error, "NotFound")) return undefined;
    if (!(error instanceof UrlError) || !/^5/.test(error.detail ?? "")) throw error;
    if (isVague(error) && !/\b(?:use|locked|unavailable|allocated|migrated|recall)/i.test(error.detail ?? ""))
      return undefined;
    throw amendError(error, { code: "PermissionDenied" });
  }
  const { controlConnection, controls } = connection.session;
  if (controlConnection.isBusy || controlConnection.failure) await connection.open(controls);
  return { type: "file" };
}

/** The type of what is at a path. Nothing if it is missing, or if the server will not say. */
export async function typeIfShown(mainframe: Mainframe, path: string): Promise<UrlInfo["type"] | undefined> {
  return (await find(mainframe, path).catch(ignoreErrors("PermissionDenied")))?.type;
}

/** A `catch` handler for a request that only reads: a name that the server cannot have is not there. */
export function asMissing(error: unknown): never {
  throw hasCode(error, "InvalidUrl") ? amendError(error, { code: "NotFound" }) : error;
}

export async function stat(
  mainframe: Mainframe,
  { path, expectsDirectory }: Omit<StatRequest, "signal">,
): Promise<UrlInfo> {
  const found = await find(mainframe, path, expectsDirectory).catch(asMissing);
  if (!found) throw missing(mainframe.system.missingMessage);
  return { ...found, name: posix.basename(path) };
}

/** Both systems remove a directory with all its members, by DELE too. So the path is looked at first. */
export async function remove(mainframe: Mainframe, { path, type }: Omit<RemoveRequest, "signal">): Promise<void> {
  const { connection, system } = mainframe;
  const found = (await find(mainframe, path, type === "directory").catch(asMissing))?.type;
  // A prefix has gone with its last data set.
  if (!found && type === "directory") return system.removeDirectory(path);
  if (!found) throw missing();
  if (type && (type === "directory") !== (found === "directory"))
    throw new UrlError("Failed", found === "directory" ? "is a directory" : "not a directory");
  if (found !== "directory") return void (await connection.session.require("DELE", await system.nameToRemove(path)));
  const { entries, incomplete } = await system.list(path);
  if (entries.length > 0) throw new UrlError("NotEmpty", "the directory is not empty");
  if (incomplete) throw incomplete;
  await system.removeDirectory(path);
}
