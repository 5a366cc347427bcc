import { amendError, hasCode, ignoreErrors, type UrlError, type UrlErrorCode, type UrlInfo } from "urlop/plugin";
import { asVague, isVague } from "../refusal.ts";
import type { Session } from "../session/session.ts";
import type { PluginConnection } from "./connection.ts";
import { find, findByName, listAt, parentOf } from "./stat.ts";

type Finding = [UrlErrorCode, string] | undefined;

/** What a request meant to do with its path. */
export type Intent = "list" | "read" | "write" | "mkdir" | "remove" | "change";

const MISSING: Finding = ["NotFound", "no such file or directory"];
const DENIED: Finding = ["PermissionDenied", "permission denied"];
const UNKNOWN: Finding = ["PermissionDenied", "permission denied, or it is missing; the server will not say which"];

const FINDINGS: Record<
  Intent,
  (found: UrlInfo | undefined, connection: PluginConnection, path: string) => Finding | Promise<Finding>
> = {
  list: (found) =>
    !found ? MISSING : found.type === "directory" || found.type === "other" ? DENIED : ["NotFound", "not a directory"],
  read: (found) =>
    !found || found.type === "symlink" ? MISSING : found.type === "directory" ? ["Failed", "is a directory"] : DENIED,
  write: (found, connection, path) =>
    found?.type === "directory" ? ["Failed", "is a directory"] : whyNotCreated(connection, path),
  mkdir: (found, connection, path) => (found ? ["AlreadyExists", "already exists"] : whyNotCreated(connection, path)),
  change: (found) => (found ? DENIED : MISSING),
  async remove(found, connection, path) {
    if (found?.type !== "directory") return found ? DENIED : MISSING;
    const listing = await listAt(connection, path).catch(() => undefined);
    return listing?.entries.length ? ["NotEmpty", "the directory is not empty"] : DENIED;
  },
};

async function whyNotCreated(connection: PluginConnection, path: string): Promise<Finding> {
  const parent = parentOf(path);
  // CWD may be refused for a directory that is there.
  const isMissing = async (): Promise<boolean> => ((await find(connection, parent))?.type ?? "file") === "file";
  if ((await connection.enter(parent)) && (await isMissing().catch(ignoreErrors("PermissionDenied"))))
    return ["NotFound", "the directory to put it in does not exist"];
  return ["PermissionDenied", "permission denied, or the server does not allow this name"];
}

/** A server may answer a command that it forbids with "no such file", so until `verb` has worked that is checked. */
export function doubtingAbsence({ profile }: Session, verb: string, error: UrlError): UrlError {
  return error.code === "NotFound" && !profile.isWellKnown && !profile.confirmed.has(verb) ? asVague(error) : error;
}

/**
 * Rethrows an error. If it is a refusal with no reason, probes the path first to find one: vsftpd gives the same reply
 * for a missing file and a forbidden one.
 */
export async function diagnose(
  connection: PluginConnection,
  error: unknown,
  intent: Intent,
  path: string,
): Promise<never> {
  if (!isVague(error) || connection.session.controlConnection.failure || connection.session.controlConnection.isBusy)
    throw error;
  const finding = await connection.persist(() => examine(connection, error, intent, path)).catch(() => undefined);
  throw finding ? amendError(error, { code: finding[0], message: finding[1], temporary: false }) : error;
}

async function examine(connection: PluginConnection, error: UrlError, intent: Intent, path: string): Promise<Finding> {
  const finding = await (intent === "write" ? findByName : find)(connection, path).then(
    (found) => FINDINGS[intent](found, connection, path),
    (failure: unknown) => {
      if (!hasCode(failure, "PermissionDenied")) throw failure;
      return intent === "mkdir" ? whyNotCreated(connection, path) : UNKNOWN;
    },
  );
  // A 450 on a file that is there means that it is busy, and is worth another try.
  return error.temporary && finding?.[0] === "PermissionDenied" ? undefined : finding;
}
