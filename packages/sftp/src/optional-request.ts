// The requests that a transfer can do without, such as STAT. A locked-down server may refuse one, answer it with the
// wrong packet, never answer it, or hang up. Each of those comes out as a refusal, and never as "no such file".
import { randomUUID } from "node:crypto";
import { amendError, hasCode, UrlError, withTimeout } from "urlop/plugin";
import type { Session } from "./session.ts";
import { type Field, OPEN, type PacketReader, TYPE } from "./wire/packet.ts";

/** How long the first request of a type may take, before the server is tested for passing it over. */
const PATIENCE_MS = 3000;
/** How much longer it may take once a later request has been answered. */
const GRACE_MS = 1000;
/** One lost connection may be chance. */
const LOSSES_TO_GIVE_UP = 2;

/** Whether an error says that the server would not carry out a request, as opposed to a missing file or a lost link. */
export function isRefusal(error: unknown): error is UrlError {
  return hasCode(error, "PermissionDenied", "Unsupported", "Failed") && !error.temporary;
}

/** For `catch`: turns a refusal into undefined. */
export function unlessRefused(error: unknown): undefined {
  if (!isRefusal(error)) throw error;
}

/** A name that no file has. It has the form of a partial, so that one left by a crash is cleaned up. */
export function unusedName(): string {
  const uuid = randomUUID();
  return `urlop.${uuid.slice(0, 8)}${uuid.slice(-8)}.partial`;
}

/** Sends an optional request, and returns its reply, which must be of the `expected` packet type. */
export async function ask(session: Session, type: number, expected: number, ...fields: Field[]): Promise<PacketReader> {
  const { channel, profile } = session;
  const isTried = profile.answered.has(type);
  if (!isTried && profile.unanswered.has(type)) throw unanswered();
  const reply = channel.request(type, expected, ...fields).catch((error: UrlError) => {
    throw error.code === "Parse" && !channel.failure ? amendError(error, { code: "PermissionDenied" }) : error;
  });
  if (isTried) return reply;

  const ended = reply.catch(() => {}).then(() => noteOutcome(session, type));
  if (await isPassedOver(session, ended)) {
    profile.unanswered.add(type);
    throw unanswered();
  }
  return reply;
}

function unanswered(): UrlError {
  return new UrlError("PermissionDenied", "the server does not answer this kind of request");
}

function noteOutcome({ channel, profile }: Session, type: number): void {
  if (!channel.failure) profile.answered.add(type);
  if (channel.failure?.code !== "Connection") return;
  const lost = (profile.lostChannels.get(type) ?? new Set()).add(channel);
  profile.lostChannels.set(type, lost);
  if (lost.size >= LOSSES_TO_GIVE_UP) profile.unanswered.add(type);
}

/** Tells a server that passes a request over from one that is slow, by an OPEN, which every server must answer. */
async function isPassedOver({ channel }: Session, ended: Promise<void>): Promise<boolean> {
  const hasEnded = ended.then(() => true);
  if (await withTimeout(hasEnded, PATIENCE_MS)) return false;
  const later = channel
    .request(TYPE.OPEN, TYPE.HANDLE, unusedName(), OPEN.read, 0)
    .then((reply) => channel.command(TYPE.CLOSE, reply.bytes()))
    .catch(() => {});
  return !(await Promise.race([hasEnded, later.then(() => withTimeout(hasEnded, GRACE_MS))]));
}
