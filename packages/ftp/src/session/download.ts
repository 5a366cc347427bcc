import { asciiLayer } from "urlop/net";
import { type GetRequest, UrlError, withTimeout } from "urlop/plugin";
import type { FtpOptions } from "../options.ts";
import type { FtpReply } from "../reply.ts";
import { modifiedIn, sizeOf } from "./attributes.ts";
import { DataTransfer } from "./data-transfer.ts";
import { watchLineEnds } from "./line-ends.ts";
import type { Command, Session } from "./session.ts";

/** How long to wait for data from a server that reported the transfer done without having announced it. */
const UNANNOUNCED_WAIT_MS = 1500;

/** What `receive` learns besides the data. It fills in each field as that becomes known. */
export interface ReceiveOutcome {
  /** Where the server agreed to start. */
  offset?: number;
  wasAnnounced?: boolean;
  /** The final reply. It is missing if the control connection died after the data had arrived. */
  reply?: FtpReply;
  followUpReplies?: (FtpReply | undefined)[];
}

interface ReceiveOptions {
  offset?: number;
  reuseChunks?: boolean;
  /** Turn CRLF into LF. */
  isAscii?: boolean;
  /** No data at all would be a believable result. */
  mayBeEmpty?: boolean;
  followUps?: readonly Command[];
}

/**
 * Yields the data that a command sends. It ends once both the data and the final reply have arrived, in either order.
 */
export async function* receive(
  session: Session,
  command: Command,
  outcome: ReceiveOutcome,
  { offset = 0, reuseChunks, isAscii, mayBeEmpty, followUps }: ReceiveOptions = {},
): AsyncGenerator<Uint8Array> {
  const dataTransfer = new DataTransfer(session, followUps);
  try {
    const socket = await dataTransfer.open(() => command, offset);
    outcome.offset = dataTransfer.offset;
    outcome.wasAnnounced = dataTransfer.wasAnnounced;
    const { reader } = dataTransfer;
    const stream = socket && isAscii ? asciiLayer(socket).on("error", () => {}) : socket;
    const chunks = reader ? undefined : stream?.iterator({ destroyOnReturn: false });
    const next = (): Promise<Buffer | undefined> | undefined =>
      reader?.read(reuseChunks) ?? chunks?.next().then(({ value }) => value);
    try {
      // A server that sent no 150 may have nothing to send, and never close the data connection.
      for (let mayBeIdle = mayBeEmpty && !dataTransfer.wasAnnounced; socket; mayBeIdle = false) {
        const pending = Promise.resolve(next());
        const chunk = await session.wait(mayBeIdle ? withTimeout(pending, UNANNOUNCED_WAIT_MS) : pending);
        if (!chunk) break;
        session.controls.heartbeat?.();
        yield chunk;
      }
    } catch (error) {
      throw await dataTransfer.explain(error);
    }
    outcome.reply = await dataTransfer.finish();
    outcome.followUpReplies = dataTransfer.followUpReplies;
  } finally {
    await dataTransfer.close();
  }
}

export interface DownloadOptions extends Pick<GetRequest, "reuseChunks" | "announceModified"> {
  type: FtpOptions["type"];
  offset?: number;
  /** The size from SIZE, if the server gave one. With no offset, the reply to SIZE may still be pending. */
  size: number | undefined | Promise<number | undefined>;
  /** Gives the size in the directory's listing. It is called at the end, and only if there is no `size`. */
  listedSize?(): Promise<number | undefined>;
}

/** Yields a file from `offset` on. A closed socket does not prove that the file is whole, so its size is checked. */
export async function* download(
  session: Session,
  path: string,
  { type, offset = 0, size, listedSize, reuseChunks, announceModified }: DownloadOptions,
): AsyncGenerator<Uint8Array> {
  const { profile, settings } = session;
  const outcome: ReceiveOutcome = {};
  await session.useType(type);
  if (type === "ascii") {
    // An offset counts converted bytes, so the server cannot skip to it.
    let toSkip = offset;
    for await (const chunk of receive(session, ["RETR", path], outcome, { isAscii: true })) {
      if (chunk.length > toSkip) yield chunk.subarray(toSkip);
      toSkip = Math.max(0, toSkip - chunk.length);
    }
    if (!outcome.reply) throw session.controlConnection.failure;
    return;
  }

  const announced = settings.checkSize ? size : undefined;
  if (offset > 0 && offset >= ((await announced) ?? Number.POSITIVE_INFINITY)) return;
  const followUps: Command[] = announceModified ? [["MDTM", path]] : [];
  const receiving = {
    offset: profile.unsupported.has("REST") ? 0 : offset,
    reuseChunks,
    followUps,
    mayBeEmpty: size === 0,
  };
  const lineEnds = watchLineEnds(session);
  let count = 0;
  for await (const chunk of receive(session, ["RETR", path], outcome, receiving)) {
    // If the server refused REST, the bytes before the offset are discarded here.
    const wanted = chunk.subarray(Math.max(0, offset - (outcome.offset ?? 0) - count));
    count += chunk.length;
    lineEnds?.see(chunk);
    if (wanted.length > 0) yield wanted;
  }

  const modified = modifiedIn(session, outcome.followUpReplies?.[0]);
  if (modified) announceModified?.(modified);
  const expected = await announced;
  const start = outcome.offset ?? 0;
  const reached = start + count;
  if (reached === expected) return;
  if (!outcome.reply) throw session.controlConnection.failure;
  const known = expected ?? (await listedSize?.());
  if (reached !== known) lineEnds?.checkReceived();
  if (known === undefined) return;
  if (start > 0 && count === known) {
    profile.unsupported.add("REST");
    throw new UrlError("Integrity", "the server accepted an offset, and then sent the file from its start");
  }
  // A listed size is only a minimum: without SIZE, there is no way to tell whether the file has grown since.
  if (expected === undefined && reached >= known) return;
  // A growing file, such as a log, may be longer by now than SIZE first said.
  if (start === 0 && reached > (expected ?? 0) && reached <= ((await sizeOf(session, path)) ?? 0)) return;
  const message = `the server gave the size as ${known} bytes, but sent ${reached}; if its sizes are wrong, use the setting checkSize=false`;
  throw new UrlError("Integrity", message);
}
