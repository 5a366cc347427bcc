import { type GetRequest, sliced, UrlError } from "@urlop/core";
import { fromNetworkAscii } from "@urlop/net";
import type { FtpOptions } from "../options.ts";
import type { FtpReply } from "../reply.ts";
import { sizeOf, timeIn } from "./facts.ts";
import type { Command, Session } from "./session.ts";
import { Transfer } from "./transfer.ts";

/** How a download ended. It is filled in as the download goes. */
export interface Outcome {
  /** Where the server agreed to start. */
  offset?: number;
  /** Missing if the control connection died after the data had come. */
  reply?: FtpReply;
  sequelReplies?: (FtpReply | undefined)[];
}

interface ReceiveOptions {
  offset?: number;
  reuseChunks?: boolean;
  sequel?: readonly Command[];
}

/** Yields what a command sends, and ends only when both the data and the final reply have, in either order. */
export async function* receive(
  session: Session,
  command: Command,
  outcome: Outcome,
  { offset = 0, reuseChunks, sequel }: ReceiveOptions = {},
): AsyncGenerator<Uint8Array> {
  const transfer = new Transfer(session, sequel);
  try {
    const socket = await transfer.open(() => command, offset);
    outcome.offset = transfer.offset;
    const { inflow } = transfer;
    const chunks = inflow ? undefined : socket?.iterator({ destroyOnReturn: false });
    const next = (): Promise<Buffer | undefined> | undefined =>
      inflow?.read(reuseChunks) ?? chunks?.next().then(({ value }) => value);
    try {
      while (socket) {
        const chunk = await session.wait(Promise.resolve(next()));
        if (!chunk) break;
        session.job.heartbeat?.();
        yield chunk;
      }
    } catch (error) {
      throw await transfer.explain(error);
    }
    outcome.reply = await transfer.finish();
    outcome.sequelReplies = transfer.sequelReplies;
  } finally {
    await transfer.close();
  }
}

export interface DownloadOptions extends Pick<GetRequest, "reuseChunks" | "announceModified"> {
  type: FtpOptions["type"];
  offset?: number;
  /** The size that the server gave just before, if it gave one. With no offset, its answer may still be on the way. */
  size: number | undefined | Promise<number | undefined>;
}

/** Yields a file from `offset` on. A closed socket is no proof of its end, so the count is checked against the size. */
export async function* download(
  session: Session,
  path: string,
  { type, offset = 0, size, reuseChunks, announceModified }: DownloadOptions,
): AsyncGenerator<Uint8Array> {
  const { habits, settings } = session;
  const outcome: Outcome = {};
  await session.useType(type);
  if (type === "ascii") {
    yield* sliced(fromNetworkAscii(receive(session, ["RETR", path], outcome)), { offset });
    if (!outcome.reply) throw session.control.failure;
    return;
  }

  const announced = settings.checkSize ? size : undefined;
  if (offset > 0 && offset >= ((await announced) ?? Number.POSITIVE_INFINITY)) return;
  const sequel: Command[] = announceModified ? [["MDTM", path]] : [];
  const receiving = { offset: habits.lacks.has("REST") ? 0 : offset, reuseChunks, sequel };
  let count = 0;
  for await (const chunk of receive(session, ["RETR", path], outcome, receiving)) {
    // Where the server would not skip to the offset, the bytes before it are dropped here.
    const wanted = chunk.subarray(Math.max(0, offset - (outcome.offset ?? 0) - count));
    count += chunk.length;
    if (wanted.length > 0) yield wanted;
  }

  const modified = timeIn(outcome.sequelReplies?.[0]);
  if (modified) announceModified?.(modified);
  const expected = await announced;
  const start = outcome.offset ?? 0;
  const reached = start + count;
  if (reached === expected || (expected === undefined && outcome.reply)) return;
  if (!outcome.reply) throw session.control.failure;
  if (start > 0 && count === expected) {
    habits.lacks.add("REST");
    throw new UrlError("Integrity", "the server accepted an offset, and then sent the file from its start");
  }
  // A file that is being added to, such as a log, is longer by now than it was said to be.
  if (start === 0 && reached > (expected ?? 0) && reached <= ((await sizeOf(session, path)) ?? 0)) return;
  const message = `the server gave the size as ${expected} bytes, but sent ${reached}; if its sizes are wrong, give -o checkSize=false`;
  throw new UrlError("Integrity", message);
}
