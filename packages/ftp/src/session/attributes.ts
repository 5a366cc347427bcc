import { UrlError, type UrlInfo } from "urlop/plugin";
import { parseTimeValue } from "../listing/mlsd.ts";
import { refusal } from "../refusal.ts";
import { type FtpReply, isSuccess, isUnknownCommand } from "../reply.ts";
import type { Command, Session } from "./session.ts";

/** The size in a reply to SIZE. */
export function sizeIn(reply: FtpReply | undefined): number | undefined {
  const size = reply && isSuccess(reply) ? Number(/^\s*(\d+)(?:\s|$)/m.exec(reply.text)?.[1]) : Number.NaN;
  return Number.isSafeInteger(size) ? size : undefined;
}

/** The time in a reply to MDTM, read as UTC whatever the server meant. */
export function timeIn(reply: FtpReply | undefined): Date | undefined {
  return reply && isSuccess(reply) ? parseTimeValue(/^\s*([\d.]+)/m.exec(reply.text)?.[1] ?? "") : undefined;
}

/** The time in a reply to MDTM, corrected to UTC if the server is known to give local time. */
export function modifiedIn({ mdtmOffset = 0 }: Session, reply: FtpReply | undefined): Date | undefined {
  const time = timeIn(reply);
  return time && new Date(time.getTime() - mdtmOffset);
}

/** The directory in a reply to PWD, where a quote inside the name is doubled. */
export function directoryIn({ text }: FtpReply): string | undefined {
  // Not every server doubles its quotes, so a quote ends the name only before a space, a dot or the line's end.
  return /"((?:""|[^\n])*?)"(?=[ .]|$)/m.exec(text)?.[1]?.replaceAll('""', '"') ?? /^\/\S*/.exec(text)?.[0];
}

/**
 * A file's size by SIZE, if the server gives it. It switches to binary first, where SIZE is exact and seldom refused.
 */
export async function sizeOf(session: Session, path: string): Promise<number | undefined> {
  await session.useType("binary");
  return sizeIn(await session.sendOptional("SIZE", path));
}

/** How many bytes RETR must send for a listed entry, if that is known. A link's listed size is not its target's. */
export function exactSize(entry: UrlInfo | undefined): number | undefined {
  return entry?.type === "file" && !entry.sizeIsEstimate ? entry.size : undefined;
}

function formatTimeValue(time: Date, offset = 0): string {
  return new Date(time.getTime() + offset).toISOString().replace(/\D/g, "").slice(0, 14);
}

/** The commands that set a file's time and are safe to pipeline, if there are any. `wasSet` checks their replies. */
export function planSetTime(
  session: Session,
  path: string,
  time: Date | undefined,
): { commands: Command[]; wasSet(replies: (FtpReply | undefined)[]): boolean } {
  const { profile, mdtmOffset } = session;
  const isByMdtm = !session.hasFeature("MFMT");
  const isZoneKnown = isByMdtm ? mdtmOffset !== undefined : mdtmOffset === 0;
  if (!time || !profile.isWellKnown || !isZoneKnown || (isByMdtm && !setsTimeByMdtm(session)))
    return { commands: [], wasSet: () => false };
  const commands: Command[] = [[isByMdtm ? "MDTM" : "MFMT", `${formatTimeValue(time, mdtmOffset)} ${path}`]];
  const isReadBack = isByMdtm && !profile.confirmed.has("MDTM set");
  return {
    commands: isReadBack ? [...commands, ["MDTM", path]] : commands,
    wasSet([set, readBack]) {
      if (!set || !isSuccess(set) || (isReadBack && !isNear(modifiedIn(session, readBack), time))) return false;
      if (isByMdtm) profile.confirmed.add("MDTM set");
      return true;
    },
  };
}

/** Sets a file's time, with MFMT or else with the two-argument MDTM that vsftpd and IIS take. */
export async function setModifiedTime(session: Session, path: string, time: Date): Promise<void> {
  const { profile, mdtmOffset } = session;
  const isKept = async (): Promise<boolean> =>
    isNear(modifiedIn(session, await session.sendOptional("MDTM", path)), time);
  if (mayTakeMfmt(session)) {
    let reply = await session.send("MFMT", `${formatTimeValue(time)} ${path}`);
    // A server whose MDTM gives local time may also read MFMT's argument as local time, so check and set it again.
    if (isSuccess(reply) && mdtmOffset && !(await isKept()))
      reply = await session.send("MFMT", `${formatTimeValue(time, mdtmOffset)} ${path}`);
    if (isSuccess(reply) && !isUnknownCommand(reply)) return;
    if (!isLacking(session, "MFMT", reply) && reply.code !== 501) throw refusal(reply, "MFMT", path);
    profile.unsupported.add("MFMT");
  }
  if (setsTimeByMdtm(session)) {
    const reply = await session.send("MDTM", `${formatTimeValue(time, mdtmOffset)} ${path}`);
    if (!isSuccess(reply) && !isLacking(session, "MDTM set", reply)) throw refusal(reply, "MDTM", path);
    // Read the time back: a server may treat the command as a query, or read the time in its own zone.
    const isSet = isSuccess(reply) && (profile.confirmed.has("MDTM set") || (await isKept()));
    (isSet ? profile.confirmed : profile.unsupported).add("MDTM set");
    if (isSet) return;
  }
  checkSetsTimes(session);
}

/** Throws `Unsupported` if the server is known to have no way to set a time. */
export function checkSetsTimes(session: Session): void {
  if (mayTakeMfmt(session) || setsTimeByMdtm(session)) return;
  throw new UrlError(
    "Unsupported",
    "the server cannot set times; if it takes MDTM with a time, use the setting ftp.setTimeByMdtm=true",
  );
}

/** A server that refuses FEAT may well have MFMT. */
function mayTakeMfmt(session: Session): boolean {
  const isWorthTrying = session.features.length === 0 && !session.profile.unsupported.has("MFMT");
  return session.hasFeature("MFMT") || (isWorthTrying && !setsTimeByMdtm(session));
}

/** Whether a refusal is of the command itself. A 4xx to one that has never worked is, or it would be retried in vain. */
function isLacking({ profile }: Session, feature: string, reply: FtpReply): boolean {
  return isUnknownCommand(reply) || (reply.code >= 400 && reply.code < 500 && !profile.confirmed.has(feature));
}

function setsTimeByMdtm({ options, profile }: Session): boolean {
  return (
    (options.setTimeByMdtm ?? (profile.software === "vsftpd" || profile.software === "iis")) &&
    !profile.unsupported.has("MDTM set")
  );
}

function isNear(stored: Date | undefined, time: Date): boolean {
  return stored !== undefined && Math.abs(stored.getTime() - time.getTime()) <= 2000;
}

/** Sets Unix mode bits. */
export async function chmod(session: Session, path: string, mode: number): Promise<void> {
  const reply = session.profile.unsupported.has("CHMOD")
    ? undefined
    : await session.send("SITE", `CHMOD ${mode.toString(8).padStart(3, "0")} ${path}`);
  if (reply && isSuccess(reply) && reply.code !== 202) return;
  if (reply && reply.code !== 202 && !isLacking(session, "SITE", reply)) throw refusal(reply, "SITE CHMOD", path);
  session.profile.unsupported.add("CHMOD");
  throw new UrlError("Unsupported", "the server cannot set modes");
}
