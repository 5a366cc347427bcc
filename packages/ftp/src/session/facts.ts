import { UrlError } from "@urlop/core";
import { parseTimeValue } from "../listing/mlsd.ts";
import { refusal } from "../refusal.ts";
import { type FtpReply, isDone, isUnknownCommand } from "../reply.ts";
import type { Command, Session } from "./session.ts";

/** The size in a reply to SIZE. */
export function sizeIn(reply: FtpReply | undefined): number | undefined {
  const size = reply && isDone(reply) ? Number(/^\s*(\d+)(?:\s|$)/m.exec(reply.text)?.[1]) : Number.NaN;
  return Number.isSafeInteger(size) ? size : undefined;
}

/** The time in a reply to MDTM. */
export function timeIn(reply: FtpReply | undefined): Date | undefined {
  return reply && isDone(reply) ? parseTimeValue(/^\s*([\d.]+)/m.exec(reply.text)?.[1] ?? "") : undefined;
}

/** The directory in a reply to PWD, where a quote inside the name is doubled. */
export function directoryIn({ text }: FtpReply): string | undefined {
  // Not every server doubles them, so a quote ends the name only before a space or the line's end.
  return /"((?:""|[^\n])*?)"(?=[ .]|$)/m.exec(text)?.[1]?.replaceAll('""', '"') ?? /^\/\S*/.exec(text)?.[0];
}

/** A file's size, if the server will say. It is asked in binary, where the answer is exact and seldom refused. */
export async function sizeOf(session: Session, path: string): Promise<number | undefined> {
  await session.useType("binary");
  return sizeIn(await session.attempt("SIZE", path));
}

function stampOf(time: Date): string {
  return time.toISOString().replace(/\D/g, "").slice(0, 14);
}

/** The commands that set a file's time and can go along with others, and how to tell from their replies that they did. */
export function timeSetting(
  session: Session,
  path: string,
  time: Date | undefined,
): { commands: Command[]; isDone(replies: (FtpReply | undefined)[]): boolean } {
  const { habits } = session;
  const isByMdtm = !session.offers("MFMT");
  if (!time || !habits.isWellKnown || (isByMdtm && !setsTimeByMdtm(session)))
    return { commands: [], isDone: () => false };
  const commands: Command[] = [[isByMdtm ? "MDTM" : "MFMT", `${stampOf(time)} ${path}`]];
  const isReadBack = isByMdtm && !habits.proven.has("MDTM set");
  return {
    commands: isReadBack ? [...commands, ["MDTM", path]] : commands,
    isDone([set, readBack]) {
      if (!set || !isDone(set) || (isReadBack && !isNear(timeIn(readBack), time))) return false;
      if (isByMdtm) habits.proven.add("MDTM set");
      return true;
    },
  };
}

/** Sets a file's time, with MFMT or else with the two-argument MDTM that vsftpd and IIS take. */
export async function setModifiedTime(session: Session, path: string, time: Date): Promise<void> {
  const { habits } = session;
  const stamp = stampOf(time);
  if (session.offers("MFMT")) {
    const reply = await session.send("MFMT", `${stamp} ${path}`);
    if (isDone(reply)) return;
    if (!isUnknownCommand(reply) && reply.code !== 501) throw refusal(reply, "MFMT", path);
    habits.lacks.add("MFMT");
  }
  if (setsTimeByMdtm(session)) {
    const reply = await session.send("MDTM", `${stamp} ${path}`);
    if (!isDone(reply) && !isUnknownCommand(reply)) throw refusal(reply, "MDTM", path);
    // A server may take the command for a question, or read the time in its own zone.
    const isSet =
      isDone(reply) && (habits.proven.has("MDTM set") || isNear(timeIn(await session.attempt("MDTM", path)), time));
    (isSet ? habits.proven : habits.lacks).add("MDTM set");
    if (isSet) return;
  }
  checkSetsTimes(session);
}

/** Throws `Unsupported` if the server is known to have no way to set a time. */
export function checkSetsTimes(session: Session): void {
  if (session.offers("MFMT") || setsTimeByMdtm(session)) return;
  throw new UrlError(
    "Unsupported",
    "the server cannot set times; if it takes MDTM with a time, give -o ftp.setTimeByMdtm=true",
  );
}

function setsTimeByMdtm({ options, habits }: Session): boolean {
  return (
    (options.setTimeByMdtm ?? (habits.make === "vsftpd" || habits.make === "iis")) && !habits.lacks.has("MDTM set")
  );
}

function isNear(stored: Date | undefined, time: Date): boolean {
  return stored !== undefined && Math.abs(stored.getTime() - time.getTime()) <= 2000;
}

/** Sets Unix mode bits. */
export async function chmod(session: Session, path: string, mode: number): Promise<void> {
  const reply = session.habits.lacks.has("CHMOD")
    ? undefined
    : await session.send("SITE", `CHMOD ${mode.toString(8).padStart(3, "0")} ${path}`);
  if (reply && isDone(reply) && reply.code !== 202) return;
  if (reply && reply.code !== 202 && !isUnknownCommand(reply)) throw refusal(reply, "SITE CHMOD", path);
  session.habits.lacks.add("CHMOD");
  throw new UrlError("Unsupported", "the server cannot set modes");
}
