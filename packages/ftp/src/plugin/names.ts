import { posix } from "node:path";
import { checkWindowsPath, ignoring, UrlError } from "@urlop/core";
import { sizeOf } from "../session/facts.ts";
import type { Link } from "./link.ts";
import { listAt, parentOf } from "./stat.ts";

/** What servers are known to change in a name without a word. ftp-srv drops quotes, and takes " -x" for an option. */
const FRAGILE: Record<string, RegExp> = {
  "a quote": /"/,
  "a backslash": /\\/,
  "a control character": /[^ -~\u0080-\u{10ffff}]/u,
  "a space at its end": / $/,
  "a word like an option": / -\w(?: |$)/,
};

function fragileParts(link: Link, path: string): string[] {
  const { isWellKnown, proven } = link.session.habits;
  const name = posix.basename(path);
  return Object.keys(FRAGILE).filter(
    (part) => !isWellKnown && !proven.has(`name with ${part}`) && FRAGILE[part]?.test(name),
  );
}

function unfit(part: string): UrlError {
  return new UrlError("Unsupported", `this server does not keep a name with ${part}`);
}

/** Refuses a path for which this server would act on another file. Pure-FTPd turns some characters into underscores. */
export function checkPath(link: Link, path: string): void {
  if (link.session.habits.make === "iis") checkWindowsPath(path);
  if (link.session.habits.make !== "pure-ftpd" || /[\r\n]/.test(path)) return;
  const part = ["a control character", "a space at its end"].find((each) => FRAGILE[each]?.test(path));
  if (part) throw unfit(part);
}

/** A server that trims names would rename over another file. Asking for `existing` plus a space shows whether it does. */
export async function checkNotTrimmed(link: Link, path: string, existing: string): Promise<void> {
  const part = "a space at its end";
  if (fragileParts(link, path).includes(part) && !existing.endsWith(" ")) {
    if ((await sizeOf(link.session, `${await link.spell(existing)} `)) !== undefined) throw unfit(part);
  }
}

/** After a fragile name is made on an unknown server, looks whether it is there as it was spelt. */
export async function confirmName(link: Link, path: string): Promise<void> {
  const parts = fragileParts(link, path);
  if (parts.length === 0) return;
  const listing = await listAt(link, parentOf(path)).catch(ignoring("PermissionDenied", "Failed"));
  if (!listing?.entries.length || listing.incomplete) return;
  if (!listing.entries.some(({ name }) => name === posix.basename(path))) throw unfit(parts.join(" or "));
  for (const part of parts) link.session.habits.proven.add(`name with ${part}`);
}
