import type { UrlInfo } from "urlop/plugin";
import type { FtpReply } from "../reply.ts";
import { modifiedIn, timeIn } from "./attributes.ts";
import type { Session } from "./session.ts";

const MINUTE_MS = 60_000;
const QUARTER_HOUR_MS = 15 * MINUTE_MS;
const HOUR_MS = 60 * MINUTE_MS;
const LARGEST_OFFSET_MS = 14 * HOUR_MS;
/** LIST gives a time of day for about six months, and after that only the date. */
const RECENT_MS = 150 * 24 * HOUR_MS;
/** The most entries of one listing whose MDTM is asked for, to learn its zone. */
const MAX_SAMPLES = 50;
/** A name that no server takes for an option, a home directory or a time to set. */
const PLAIN_NAME = /^[^\s\d\r\0/~-][^\r\n\0/]*$/;

function hasTimeOfDay({ modified, timePrecision = 0 }: UrlInfo): boolean {
  return modified !== undefined && timePrecision <= MINUTE_MS;
}

/** Moves LIST's times, which are the server's local time, to UTC. `prefix` leads from the working directory to the entries. */
export async function shiftToUtc(session: Session, entries: UrlInfo[], prefix = ""): Promise<void> {
  const { profile, options } = session;
  const timed = entries.filter(hasTimeOfDay);
  if (options.utcOffset === undefined) await learnListOffset(session, timed, prefix);
  else await learnMdtmZone(session, entries, prefix);
  const offset = options.utcOffset ?? profile.utcOffset;
  for (const entry of offset ? timed : []) entry.modified = new Date(Number(entry.modified) - (offset ?? 0));
}

/** Without `ftp.utcOffset`, finds LIST's offset by comparing one entry with its MDTM, which should be in UTC. */
async function learnListOffset(session: Session, timed: readonly UrlInfo[], prefix: string): Promise<void> {
  const sample = timed.find(({ type, name }) => type === "file" && PLAIN_NAME.test(name));
  if (session.profile.utcOffset !== undefined || !sample) return;
  const offset = offsetBetween(sample, timeIn(await session.sendOptional("MDTM", prefix + sample.name)));
  session.profile.utcOffset ??= offset;
}

/** How far an entry's time in LIST is ahead of its MDTM, if a time zone can explain that. */
function offsetBetween({ modified }: UrlInfo, mdtm: Date | undefined): number | undefined {
  const difference = Number(modified) - Number(mdtm);
  const offset = Math.round(difference / QUARTER_HOUR_MS) * QUARTER_HOUR_MS;
  return Math.abs(difference - offset) <= MINUTE_MS && Math.abs(offset) <= LARGEST_OFFSET_MS ? offset : undefined;
}

/** With `ftp.utcOffset`, compares MDTM with the unshifted entries until one shows whether MDTM is local time too. */
async function learnMdtmZone(session: Session, entries: readonly UrlInfo[], prefix = ""): Promise<void> {
  if (session.mdtmOffset !== undefined) return;
  const { profile, options } = session;
  // vsftpd's use_localtime applies to both LIST and MDTM, so without a precise sample MDTM is assumed to be local.
  const sharesZone = profile.software === "vsftpd";
  const files = entries.filter(({ type, modified }) => type === "file" && modified);
  const directories = entries.filter((entry) => entry.type === "directory" && hasTimeOfDay(entry));
  const weakerSamples = sharesZone ? [] : [...directories.slice(0, 1), ...files.filter((file) => !hasTimeOfDay(file))];
  for (const sample of [...files.filter(hasTimeOfDay), ...weakerSamples].slice(0, MAX_SAMPLES)) {
    if (profile.isMdtmLocal !== undefined) return;
    if (/[\r\n\0]/.test(sample.name)) continue;
    const mdtm = timeIn(
      await session.sendOptional(
        "MDTM",
        prefix || PLAIN_NAME.test(sample.name) ? prefix + sample.name : `./${sample.name}`,
      ),
    );
    profile.isMdtmLocal ??= mdtm && isLocalTime(sample, mdtm, options.utcOffset ?? 0);
  }
  if (sharesZone) profile.isMdtmLocal ??= true;
}

/** Whether an entry's MDTM is in the same zone as its line of LIST, or nothing if this entry cannot show it. */
function isLocalTime(entry: UrlInfo, mdtm: Date, utcOffset: number): boolean | undefined {
  if (hasTimeOfDay(entry)) {
    const offset = offsetBetween(entry, mdtm);
    return offset === undefined ? undefined : offset === 0;
  }
  // A date with no time of day shows the zone only near midnight. Allow an hour either way for summer time.
  const isOnDate = (offset: number): boolean => {
    const sinceMidnight = mdtm.getTime() + offset - Number(entry.modified);
    return sinceMidnight >= 0 && sinceMidnight < 24 * HOUR_MS;
  };
  const mayBeUtc = [utcOffset - HOUR_MS, utcOffset + HOUR_MS].some(isOnDate);
  return isOnDate(0) === mayBeUtc ? undefined : !mayBeUtc;
}

/** A directory whose listing may show MDTM's time zone. `list` lists it, and does not throw if the server refuses. */
export interface ZoneSource {
  directory: string;
  list(): Promise<unknown>;
}

/** If MDTM's time zone is unknown, lists the source's directory to learn it. `time` is roughly that of a file in it. */
export async function findMdtmZone(session: Session, source: ZoneSource, time: Date | undefined): Promise<void> {
  const { zoneSearches } = session.profile;
  if (!time || session.mdtmOffset !== undefined) return;
  // Only recent files are listed with a time of day, so a directory that had none is listed again once it has one.
  const search = `${Math.abs(Date.now() - time.getTime()) < RECENT_MS ? "recent" : "old"} ${source.directory}`;
  if (zoneSearches.has(search)) return;
  await source.list();
  await learnMdtmZone(session, []);
  if (session.mdtmOffset === undefined) zoneSearches.add(search);
}

/** The time in a reply to MDTM, corrected to UTC. It may list the source's directory to learn the zone. */
export async function findModified(
  session: Session,
  source: ZoneSource,
  reply: FtpReply | undefined,
): Promise<Date | undefined> {
  await findMdtmZone(session, source, timeIn(reply));
  return modifiedIn(session, reply);
}

/**
 * Learns MDTM's time zone, if it is unknown. Call it before setting a file's time, which the server reads in that zone.
 */
export async function findZoneOfFile(session: Session, source: ZoneSource, path: string): Promise<void> {
  if (session.mdtmOffset === undefined)
    await findMdtmZone(session, source, timeIn(await session.sendOptional("MDTM", path)));
}
