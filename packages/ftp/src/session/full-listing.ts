import { UrlError, type UrlInfo } from "urlop/plugin";
import { isSuccess } from "../reply.ts";
import { modifiedIn, sizeIn, timeIn } from "./attributes.ts";
import { type FtpListing, listNames, listWithDotfiles, listWorkingDirectory } from "./list.ts";
import type { Session } from "./session.ts";
import { shiftToUtc } from "./time-zone.ts";

/** A `catch` handler for an optional command. It ignores a refusal, and rethrows if the session is no longer usable. */
export function ignoreRefusal(session: Session): (error: unknown) => undefined {
  return (error) => {
    if (
      !(error instanceof UrlError && error.detail) ||
      session.controlConnection.failure ||
      session.controlConnection.isBusy
    )
      throw error;
  };
}

/** Lists the working directory, and sends further commands for what the listing leaves out or makes ambiguous. */
export async function listFully(session: Session): Promise<FtpListing> {
  const listing = await listWorkingDirectory(session);
  if (listing.format === "mlsd") {
    await findLinkTargets(session, listing.entries);
  } else if (listing.entries.length === 0 && listing.notUnderstood.length > 0) {
    return (await listByNames(session).catch(ignoreRefusal(session))) ?? listing;
  } else {
    await resolvePadding(session, listing.entries);
    await shiftToUtc(session, listing.entries);
  }
  listing.entries = listing.entries.filter(({ name }) => name !== "." && name !== "..");
  return listing;
}

/** ProFTPD and Pure-FTPd give a link's target only in LIST. */
async function findLinkTargets(session: Session, entries: UrlInfo[]): Promise<void> {
  const links = entries.filter(({ type, linkTarget }) => type === "symlink" && linkTarget === undefined);
  if (links.length === 0) return;
  const long = await listWithDotfiles(session).catch(ignoreRefusal(session));
  const targets = new Map(long?.entries.map(({ name, linkTarget }) => [name, linkTarget]));
  for (const link of links) link.linkTarget = targets.get(link.name);
}

/**
 * The fallback when no line of LIST can be parsed: takes the names from NLST, and probes each with CWD, SIZE and MDTM.
 */
async function listByNames(session: Session): Promise<FtpListing | undefined> {
  const names = (await listNames(session))
    .map((name) => name.replace(/^\.\//, ""))
    .filter((name) => name !== "." && name !== "..");
  const entries: UrlInfo[] = [];
  await session.useType("binary");
  for (const name of names) {
    if (/[\r\0/]/.test(name)) return undefined;
    if (isSuccess(await session.send("CWD", name))) {
      entries.push({ name, type: "directory" });
      const { text } = await session.require("PWD");
      // If CWD followed a link, CDUP would not return to the listed directory.
      if (!text.includes(name)) return undefined;
      await session.require("CDUP");
      continue;
    }
    const [size, time] = await session.sendAllOptional([
      ["SIZE", name],
      ["MDTM", name],
    ]);
    if (sizeIn(size) === undefined && timeIn(time) === undefined) return undefined;
    entries.push({ name, type: "file", size: sizeIn(size), modified: modifiedIn(session, time) });
  }
  return entries.length > 0 ? { entries, format: "list", notUnderstood: [] } : undefined;
}

/** A space before a name in LIST may be the name's own or the server's padding. NLST has no padding. */
async function resolvePadding(session: Session, entries: UrlInfo[]): Promise<void> {
  const doubtful = entries.filter(({ name }) => name !== name.trim() && name.trim() !== "");
  if (session.options.trimNames) for (const entry of doubtful) entry.name = entry.name.trim();
  if (session.options.trimNames || session.profile.isWellKnown || doubtful.length === 0) return;
  const names = new Set(await listNames(session).catch(ignoreRefusal(session)));
  for (const entry of doubtful) {
    const { name } = entry;
    entry.name =
      [name, name.slice(1), name.trimStart(), name.trimEnd(), name.trim()].find((form) => names.has(form)) ?? name;
  }
}
