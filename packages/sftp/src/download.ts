import { amendError, type GetRequest, hasCode, ignoreErrors, UrlError, unlessAborted } from "urlop/plugin";
import { attributesOf, typeFromMode } from "./entries.ts";
import { OpenFile } from "./open-file.ts";
import { ask } from "./optional-request.ts";
import type { Session } from "./session.ts";
import { OPEN, TYPE } from "./wire/packet.ts";

const MAX_EMPTY_REPLIES = 100;

interface Read {
  position: number;
  length: number;
  /** Resolves to undefined at the end of the file. */
  data: Promise<Buffer | undefined>;
  /** The file's mtime, from an FSTAT sent right after this read. Only a read that is expected to hit EOF has one. */
  mtime?: Promise<number | undefined>;
}

/** Yields a file in order, with many reads in flight. */
export async function* download(
  session: Session,
  path: string,
  request: GetRequest,
  checkSize: boolean,
): AsyncGenerator<Uint8Array> {
  const { signal, offset = 0 } = request;
  // STAT goes before OPEN, because a mailbox server may delete a file once it is opened. Only OpenSSH is sure to
  // process requests in order, so with other servers the reply is awaited first.
  const described = attributesOf(session, path, true).catch(
    ignoreErrors("PermissionDenied", "Unsupported", "Failed", "NotFound"),
  );
  described.catch(() => {});
  if (!session.isOpenSsh) await unlessAborted(described, signal);
  const file = new OpenFile(session, path, OPEN.read);
  try {
    const attributes = await unlessAborted(described, signal);
    if (typeFromMode(attributes?.mode) === "directory") throw new UrlError("Failed", "is a directory");
    const handle = await unlessAborted(file.handle, signal);
    const size = attributes?.size;
    if (size !== undefined) request.announceSize?.(size);

    const stop = offset + (request.length ?? Number.POSITIVE_INFINITY);
    let block = Number.POSITIVE_INFINITY;
    const read = (position: number, maxLength: number): Read => {
      // Some servers fail a read that runs past the end. So reads stop at the known size, and a failure beyond it
      // counts as EOF.
      const isPastEnd = size !== undefined && position >= size;
      const length = Math.min(
        maxLength,
        block,
        session.readBlock,
        size === undefined || isPastEnd ? maxLength : size - position,
      );
      const data = session.channel.requestOrEof(TYPE.READ, TYPE.DATA, handle, BigInt(position), length).then(
        (reply) => reply?.bytes(),
        (error: unknown) => {
          if (!hasCode(error, "Failed") || (size !== undefined && !isPastEnd)) throw error;
          if (!isPastEnd)
            throw amendError(error, {
              message: "the server failed a read, and gives no size to tell that from the end of the file",
            });
          return undefined;
        },
      );
      data.catch(() => {});
      if (!isPastEnd || !request.announceModified || !session.isOpenSsh) return { position, length, data };
      const mtime = ask(session, TYPE.FSTAT, TYPE.ATTRS, handle)
        .then((reply) => reply.attributes().mtime)
        .catch(() => undefined);
      return { position, length, data, mtime };
    };

    const reads: Read[] = [];
    let emptyReplies = 0;
    for (let done = offset, requested = offset; done < stop; ) {
      // The size from STAT may be wrong, so reading goes on until EOF. Past that size, one read at a time is sent.
      while (
        requested < stop &&
        (reads.length === 0 ||
          (requested - done < file.maxBytesInFlight(done - offset) &&
            reads.length < 512 &&
            requested <= (size ?? done * 2)))
      ) {
        const next = read(requested, stop - requested);
        reads.push(next);
        requested += next.length;
      }
      const { position, length, data, mtime } = reads.shift() as Read;
      const bytes = await unlessAborted(data, signal);
      if (bytes?.length === 0 && done !== size && ++emptyReplies > MAX_EMPTY_REPLIES) {
        throw new UrlError("Integrity", "the server keeps answering a read with no data and no end");
      }
      if (!bytes || (bytes.length === 0 && done === size)) {
        // The rest of a short read is requested after the FSTAT, so that mtime would not cover the whole download.
        const seconds = block === Number.POSITIVE_INFINITY ? await unlessAborted(mtime, signal) : undefined;
        if (seconds !== undefined) request.announceModified?.(new Date(seconds * 1000));
        if (size === undefined || done >= size || !checkSize) return;
        throw new UrlError(
          "Integrity",
          `the server gave the size as ${size} bytes, but sent ${done}; if its sizes are wrong, use the setting checkSize=false`,
        );
      }
      if (bytes.length > length)
        throw new UrlError("Integrity", `the server sent ${bytes.length} bytes where ${length} were asked for`);
      done += bytes.length;
      if (bytes.length < length) {
        // A server that returns a short read will do so again. Asking for only that much keeps the reads pipelined.
        if (bytes.length > 0 && done < (size ?? 0)) block = Math.max(bytes.length, 512);
        const rest: Read[] = [];
        for (let at = done; at < position + length; at += rest.at(-1)?.length ?? 0)
          rest.push(read(at, position + length - at));
        reads.unshift(...rest);
      }
      yield bytes;
      if (request.reuseChunks) session.channel.buffers.release(bytes);
    }
  } finally {
    const closed = file.close();
    // OpenSSH closes the file before it reads the next request.
    if (!session.isOpenSsh || session.isSerial) await session.untilClosed(closed, signal);
  }
}
