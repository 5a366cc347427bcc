import { UrlError, type UrlInfo } from "@urlop/core";
import { isDone } from "../reply.ts";
import { sizeIn, timeIn } from "./facts.ts";
import { type FtpListing, listHere, listLong, listNames } from "./list.ts";
import type { Session } from "./session.ts";

const MINUTE_MS = 60_000;
const QUARTER_HOUR_MS = 15 * MINUTE_MS;
const LARGEST_OFFSET_MS = 14 * 60 * MINUTE_MS;

/** For `catch`: goes without an extra that the server refused, and throws if the session itself is in trouble. */
function goWithout(session: Session): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof UrlError && error.detail) || session.control.failure || session.control.isBusy) throw error;
  };
}

/** Lists the working directory, and asks the server for what the listing left in doubt. */
export async function listFully(session: Session): Promise<FtpListing> {
  const listing = await listHere(session);
  if (listing.format === "mlsd") {
    await findLinkTargets(session, listing.entries);
  } else if (listing.entries.length === 0 && listing.notUnderstood.length > 0) {
    return (await listByNames(session).catch(goWithout(session))) ?? listing;
  } else {
    await settleSpaces(session, listing.entries);
    await shiftToUtc(session, listing.entries);
  }
  listing.entries = listing.entries.filter(({ name }) => name !== "." && name !== "..");
  return listing;
}

/** ProFTPD and Pure-FTPd give a link's target only in LIST. */
async function findLinkTargets(session: Session, entries: UrlInfo[]): Promise<void> {
  const links = entries.filter(({ type, linkTarget }) => type === "symlink" && linkTarget === undefined);
  if (links.length === 0) return;
  const long = await listLong(session).catch(goWithout(session));
  const targets = new Map(long?.entries.map(({ name, linkTarget }) => [name, linkTarget]));
  for (const link of links) link.linkTarget = targets.get(link.name);
}

/** For a dialect of which no line can be read: takes the names from NLST, and asks about each. */
async function listByNames(session: Session): Promise<FtpListing | undefined> {
  const names = (await listNames(session))
    .map((name) => name.replace(/^\.\//, ""))
    .filter((name) => name !== "." && name !== "..");
  const entries: UrlInfo[] = [];
  await session.useType("binary");
  for (const name of names) {
    if (/[\r\0/]/.test(name)) return undefined;
    if (isDone(await session.send("CWD", name))) {
      entries.push({ name, type: "directory" });
      const { text } = await session.require("PWD");
      // Going up from a link that was followed would lead somewhere else.
      if (!text.includes(name)) return undefined;
      await session.require("CDUP");
      continue;
    }
    const [size, time] = await session.attemptAll([
      ["SIZE", name],
      ["MDTM", name],
    ]);
    if (sizeIn(size) === undefined && timeIn(time) === undefined) return undefined;
    entries.push({ name, type: "file", size: sizeIn(size), modified: timeIn(time) });
  }
  return entries.length > 0 ? { entries, format: "list", notUnderstood: [] } : undefined;
}

/** A space before a name in LIST may be the name's own or the server's padding. NLST has no padding. */
async function settleSpaces(session: Session, entries: UrlInfo[]): Promise<void> {
  const doubtful = entries.filter(({ name }) => name !== name.trim() && name.trim() !== "");
  if (session.options.trimNames) for (const entry of doubtful) entry.name = entry.name.trim();
  if (session.options.trimNames || session.habits.isWellKnown || doubtful.length === 0) return;
  const names = new Set(await listNames(session).catch(goWithout(session)));
  for (const entry of doubtful) {
    const { name } = entry;
    entry.name =
      [name, name.slice(1), name.trimStart(), name.trimEnd(), name.trim()].find((form) => names.has(form)) ?? name;
  }
}

/** LIST gives the server's local time. One MDTM, which is in UTC, shows how far off that is. */
async function shiftToUtc(session: Session, entries: UrlInfo[]): Promise<void> {
  const { habits, options } = session;
  const timed = entries.filter(({ modified, timePrecision = 0 }) => modified && timePrecision <= MINUTE_MS);
  const sample = timed.find(({ type, name }) => type === "file" && /^[^\s\d\r\0/~-][^\r\n\0/]*$/.test(name));
  if (options.utcOffset === undefined && habits.utcOffset === undefined && sample?.modified) {
    const exact = timeIn(await session.attempt("MDTM", sample.name));
    const difference = sample.modified.getTime() - (exact?.getTime() ?? Number.NaN);
    const offset = Math.round(difference / QUARTER_HOUR_MS) * QUARTER_HOUR_MS;
    if (Math.abs(difference - offset) <= MINUTE_MS && Math.abs(offset) <= LARGEST_OFFSET_MS) habits.utcOffset = offset;
  }
  const offset = options.utcOffset ?? habits.utcOffset;
  for (const entry of offset ? timed : []) entry.modified = new Date(Number(entry.modified) - (offset ?? 0));
}
