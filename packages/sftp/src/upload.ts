import { amend, type PutReceipt, type PutRequest, type UrlError, unlessAborted } from "@urlop/core";
import { attributesOf } from "./entries.ts";
import { OPEN, OpenFile } from "./open-file.ts";
import { writeWindow } from "./outline.ts";
import type { Session } from "./session.ts";
import { NO_REASON } from "./wire/channel.ts";
import { attributeFields, TYPE, wireTime } from "./wire/packet.ts";

/** Stores a file with many writes in flight, and gives the size that the server then has. */
export async function upload(session: Session, path: string, request: PutRequest): Promise<PutReceipt> {
  const { signal, offset = 0, permissions } = request;
  const { channel, isOpenSsh } = session;
  // Servers that have no modes may refuse an OPEN that gives one. An unfinished file stays writable, to be taken up.
  const mode = isOpenSsh && permissions !== undefined ? (permissions & 0o777) | 0o600 : undefined;
  const file = new OpenFile(
    session,
    path,
    offset ? OPEN.write : OPEN.write | OPEN.create | (request.offset === 0 && isOpenSsh ? 0 : OPEN.truncate),
    mode,
  );
  const writes: { position: number; done: Promise<void> }[] = [];
  let position = offset;
  try {
    const handle = await unlessAborted(file.handle, signal);
    for await (const chunk of request.data) {
      for (let at = 0; at < chunk.length; ) {
        // Even parts, so that a chunk just over a block's size does not leave a sliver.
        const part = chunk.subarray(
          at,
          at + Math.ceil((chunk.length - at) / Math.ceil((chunk.length - at) / session.writeBlock)),
        );
        for (let oldest = writes[0]; oldest; oldest = writes[0]) {
          if (
            position + part.length - oldest.position <=
              Math.min(file.budget(position - offset), writeWindow(oldest.position)) &&
            writes.length < 512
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
    // OpenSSH keeps the order, so there the last steps follow the writes without a round trip each.
    const settle = (): Promise<unknown> => unlessAborted(Promise.all(steps), signal);
    if (!isOpenSsh) await settle();
    const mtime = isOpenSsh ? wireTime(request.modified) : undefined;
    const timed =
      mtime !== undefined &&
      channel.command(TYPE.FSETSTAT, handle, ...attributeFields({ mtime })).then(
        () => true,
        () => false,
      );
    if (request.durable && channel.extensions.has("fsync@openssh.com")) {
      steps.push(channel.command(TYPE.EXTENDED, "fsync@openssh.com", handle).catch(writeFailed));
      if (!isOpenSsh) await settle();
    }
    steps.push(file.close().catch(writeFailed));
    if (!isOpenSsh) await settle();
    // A drop box may hide the file. Then the confirmed writes and close are all the proof there is.
    const stored = attributesOf(session, path, true).catch(() => undefined);
    await settle();
    return { storedSize: (await unlessAborted(stored, signal))?.size ?? position, keptModified: await timed };
  } finally {
    void file.close();
  }
}

/** Version 3 has no status for a full disk, and OpenSSH says only "Failure". */
function writeFailed(error: UrlError): never {
  throw error.message === NO_REASON
    ? amend(error, { message: "the server could not write the file; it may have no space left" })
    : error;
}
