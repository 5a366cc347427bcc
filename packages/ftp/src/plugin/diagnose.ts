import { amendError, ignoreErrors, type UrlError, type UrlErrorCode, type UrlInfo } from "urlop/plugin";
import { isVague } from "../refusal.ts";
import type { PluginConnection } from "./connection.ts";
import { findInParent, listAt, parentOf, probe } from "./stat.ts";

type Finding = [UrlErrorCode, string] | undefined;

/** What a request meant to do with its path. */
export type Intent = "list" | "read" | "write" | "mkdir" | "remove" | "change";

const MISSING: Finding = ["NotFound", "no such file or directory"];
const DENIED: Finding = ["PermissionDenied", "permission denied"];

const FINDINGS: Record<
  Intent,
  (found: UrlInfo | undefined, connection: PluginConnection, path: string) => Finding | Promise<Finding>
> = {
  list: (found) => (!found ? MISSING : found.type === "directory" ? DENIED : ["NotFound", "not a directory"]),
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
  if (await connection.enter(parentOf(path))) return ["NotFound", "the directory to put it in does not exist"];
  return ["PermissionDenied", "permission denied, or the server does not allow this name"];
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
  const finding = await examine(connection, error, intent, path).catch(() => undefined);
  throw finding ? amendError(error, { code: finding[0], message: finding[1], temporary: false }) : error;
}

async function examine(connection: PluginConnection, error: UrlError, intent: Intent, path: string): Promise<Finding> {
  const probed = await probe(connection, path).catch(ignoreErrors("PermissionDenied"));
  const found = probed ?? (intent === "write" ? undefined : await findInParent(connection, path));
  const finding = await FINDINGS[intent](found, connection, path);
  // A 450 on a file that is there means that it is busy, and is worth another try.
  return error.temporary && finding?.[0] === "PermissionDenied" ? undefined : finding;
}
