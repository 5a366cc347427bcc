import { amend, ignoring, type UrlError, type UrlErrorCode, type UrlInfo } from "@urlop/core";
import { isVague } from "../refusal.ts";
import type { Link } from "./link.ts";
import { findInParent, listAt, parentOf, probe } from "./stat.ts";

type Finding = [UrlErrorCode, string] | undefined;

/** What a request meant to do with its path. */
export type Intent = "list" | "read" | "write" | "mkdir" | "remove" | "change";

const MISSING: Finding = ["NotFound", "no such file or directory"];
const DENIED: Finding = ["PermissionDenied", "permission denied"];

const FINDINGS: Record<Intent, (found: UrlInfo | undefined, link: Link, path: string) => Finding | Promise<Finding>> = {
  list: (found) => (!found ? MISSING : found.type === "directory" ? DENIED : ["NotFound", "not a directory"]),
  read: (found) =>
    !found || found.type === "symlink" ? MISSING : found.type === "directory" ? ["Failed", "is a directory"] : DENIED,
  write: (found, link, path) =>
    found?.type === "directory" ? ["Failed", "is a directory"] : whyNotCreated(link, path),
  mkdir: (found, link, path) => (found ? ["AlreadyExists", "already exists"] : whyNotCreated(link, path)),
  change: (found) => (found ? DENIED : MISSING),
  async remove(found, link, path) {
    if (found?.type !== "directory") return found ? DENIED : MISSING;
    const listing = await listAt(link, path).catch(() => undefined);
    return listing?.entries.length ? ["NotEmpty", "the directory is not empty"] : DENIED;
  },
};

async function whyNotCreated(link: Link, path: string): Promise<Finding> {
  if (await link.enter(parentOf(path))) return ["NotFound", "the directory to put it in does not exist"];
  return ["PermissionDenied", "permission denied, or the server does not allow this name"];
}

/** Finds out the reason for a refusal that gave none. vsftpd says the same of a missing file and a forbidden one. */
export async function diagnose(link: Link, error: unknown, intent: Intent, path: string): Promise<never> {
  if (!isVague(error) || link.session.control.failure || link.session.control.isBusy) throw error;
  const finding = await examine(link, error, intent, path).catch(() => undefined);
  throw finding ? amend(error, { code: finding[0], message: finding[1], temporary: false }) : error;
}

async function examine(link: Link, error: UrlError, intent: Intent, path: string): Promise<Finding> {
  const probed = await probe(link, path).catch(ignoring("PermissionDenied"));
  const found = probed ?? (intent === "write" ? undefined : await findInParent(link, path));
  const finding = await FINDINGS[intent](found, link, path);
  // A 450 on a file that is there means that it is busy, and is worth another try.
  return error.temporary && finding?.[0] === "PermissionDenied" ? undefined : finding;
}
