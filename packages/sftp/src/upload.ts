import {
  amendError,
  hasCode,
  ignoreErrors,
  type PutReceipt,
  type PutRequest,
  type UrlError,
  unlessAborted,
} from "urlop/plugin";
import { assertAppends, endOf } from "./append.ts";
import { attributesOf } from "./entries.ts";
import { OpenFile } from "./open-file.ts";
import { ask } from "./optional-request.ts";
import type { Session } from "./session.ts";
import { NO_REASON } from "./wire/channel.ts";
import { attributeFields, OPEN, TYPE, wireTime } from "./wire/packet.ts";
import { writeWindow } from "./write-window.ts";

/** Stores a file with many writes in flight, and returns the size that the server reports afterwards. */
export async function upload(session: Session, path: string, request: PutRequest): Promise<PutReceipt> {
  const { signal, permissions, append } = request;
  const { channel, isOpenSsh } = session;
  // Servers without Unix modes may refuse an OPEN that has one. The owner keeps write permission, so that the upload
  // can resume.
  const mode = isOpenSsh && permissions !== undefined ? (permissions & 0o777) | 0o600 : undefined;
  // Some servers ignore the flag for appending and others the offsets, so an append gives both.
  const offset = append ? await unlessAborted(endOf(session, path), signal) : (request.offset ?? 0);
  if (append && offset > 0 && !isOpenSsh) await unlessAborted(assertAppends(session, path), signal);
  const file = new OpenFile(session, path, flagsFor(request, isOpenSsh), mode);
  // A server that appends each write as it gets round to it must have only one at a time.
  const maxWrites = append && !isOpenSsh ? 1 : 512;
  const writes: { position: number; done: Promise<void> }[] = [];
  let position = offset;
  try {
    const handle = await unlessAborted(file.handle, signal);
    for await (const chunk of request.data) {
      for (let at = 0; at < chunk.length; ) {
        // The parts are of equal size, so that a chunk just over the block size does not end in a tiny write.
        const part = chunk.subarray(
          at,
          at + Math.ceil((chunk.length - at) / Math.ceil((chunk.length - at) / session.writeBlock)),
        );
        for (let oldest = writes[0]; oldest; oldest = writes[0]) {
          if (
            position + part.length - oldest.position <=
              Math.min(file.maxBytesInFlight(position - offset), writeWindow(oldest.position)) &&
            writes.length < maxWrites
          )
            break;
          await unlessAborted(oldest.done, signal);
          writes.shift();
        }
        const done = channel.command(TYPE.WRITE, handle, BigInt(position), part).catch(writeFailed);
        done.catch(() => {});
        writes.push({ position, done });
        position += part.length;
        at += part.length;
      }
    }

    const steps = writes.map(({ done }): Promise<unknown> => done);
    // OpenSSH processes requests in order, so the final steps can follow the writes without a round trip each.
    const settle = (): Promise<unknown> => unlessAborted(Promise.all(steps), signal);
    if (!isOpenSsh) await settle();
    const mtime = isOpenSsh ? wireTime(request.modified) : undefined;
    const timed =
      mtime !== undefined &&
      ask(session, TYPE.FSETSTAT, TYPE.STATUS, handle, ...attributeFields({ mtime })).then(
        () => true,
        () => false,
      );
    if (request.durable && channel.extensions.has("fsync@openssh.com")) {
      // A server may offer the extension and then deny it, which is no worse than having none.
      const synced = channel.command(TYPE.EXTENDED, "fsync@openssh.com", handle);
      steps.push(synced.catch(ignoreErrors("PermissionDenied", "Unsupported")).catch(writeFailed));
      if (!isOpenSsh) await settle();
    }
    steps.push(file.close().catch(writeFailed));
    if (!isOpenSsh) await settle();
    // ProFTPD confirms the writes and the close of a file that is over its quota, and then deletes the file.
    const stored = attributesOf(session, path, true).then(
      ({ size }): PutReceipt => ({ storedSize: size }),
      (error: unknown): PutReceipt => ({ unseen: hasCode(error, "NotFound") ? "missing" : "hidden" }),
    );
    await settle();
    return { ...(await unlessAborted(stored, signal)), keptModified: await timed };
  } finally {
    const closed = file.close();
    if (session.isSerial) await session.untilClosed(closed, signal);
  }
}

function flagsFor({ offset, append, exclusive }: PutRequest, isOpenSsh: boolean): number {
  if (append) return OPEN.write | OPEN.create | OPEN.append;
  if (offset) return OPEN.write;
  const emptying = offset === 0 && isOpenSsh ? 0 : OPEN.truncate;
  return OPEN.write | OPEN.create | (exclusive ? OPEN.exclusive : emptying);
}

/** Version 3 has no status for a full disk, and OpenSSH says only "Failure". */
function writeFailed(error: UrlError): never {
  throw error.message === NO_REASON
    ? amendError(error, { message: "the server could not write the file; it may have no space left" })
    : error;
}
