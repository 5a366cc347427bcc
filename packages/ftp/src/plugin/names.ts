import { posix } from "node:path";
import { checkWindowsPath, ignoreErrors, UrlError } from "urlop/plugin";
import { sizeOf } from "../session/attributes.ts";
import type { PluginConnection } from "./connection.ts";
import { listAt, parentOf } from "./stat.ts";

/** The parts of a name that some servers change silently. ftp-srv drops quotes, and takes " -x" for an option. */
const FRAGILE: Record<string, RegExp> = {
  "a quote": /"/,
  "a backslash": /\\/,
  "a control character": /[^ -~\u0080-\u{10ffff}]/u,
  "a space at its end": / $/,
  "a word like an option": / -\w(?: |$)/,
};

function fragileParts(connection: PluginConnection, path: string): string[] {
  const { isWellKnown, confirmed } = connection.session.profile;
  const name = posix.basename(path);
  return Object.keys(FRAGILE).filter(
    (part) => !isWellKnown && !confirmed.has(`name with ${part}`) && FRAGILE[part]?.test(name),
  );
}

function unsupportedName(part: string): UrlError {
  return new UrlError("Unsupported", `this server does not keep a name with ${part}`);
}

/** Refuses a path for which this server would act on another file. Pure-FTPd turns some characters into underscores. */
export function checkPath(connection: PluginConnection, path: string): void {
  if (connection.session.profile.software === "iis") checkWindowsPath(path);
  if (connection.session.profile.software !== "pure-ftpd" || /[\r\n]/.test(path)) return;
  const part = ["a control character", "a space at its end"].find((each) => FRAGILE[each]?.test(path));
  if (part) throw unsupportedName(part);
}

/**
 * Rejects a name with a trailing space if the server trims names, since a rename would then overwrite another file.
 * Such a server answers SIZE for `existing` with a space appended.
 */
export async function checkNotTrimmed(connection: PluginConnection, path: string, existing: string): Promise<void> {
  const part = "a space at its end";
  if (fragileParts(connection, path).includes(part) && !existing.endsWith(" ")) {
    if ((await sizeOf(connection.session, `${await connection.toServerPath(existing)} `)) !== undefined)
      throw unsupportedName(part);
  }
}

/** After a name with a fragile part is created on an unknown server, checks that the listing shows it unchanged. */
export async function confirmName(connection: PluginConnection, path: string): Promise<void> {
  const parts = fragileParts(connection, path);
  if (parts.length === 0) return;
  const listing = await connection
    .persist(() => listAt(connection, parentOf(path)))
    .catch(ignoreErrors("PermissionDenied", "Unsupported", "Failed"));
  if (!listing?.entries.length || listing.incomplete) return;
  if (!listing.entries.some(({ name }) => name === posix.basename(path))) throw unsupportedName(parts.join(" or "));
  for (const part of parts) connection.session.profile.confirmed.add(`name with ${part}`);
}
