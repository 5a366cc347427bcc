import { amend, type GetRequest, hasCode, ignoring, UrlError, unlessAborted } from "@urlop/core";
import { attributesOf, typeIn } from "./entries.ts";
import { OPEN, OpenFile } from "./open-file.ts";
import type { Session } from "./session.ts";
import { TYPE } from "./wire/packet.ts";

const MOST_EMPTY_ANSWERS = 100;

interface Read {
  position: number;
  length: number;
  /** Nothing at the end of the file. */
  data: Promise<Buffer | undefined>;
  /** The file's time just after this read, which is expected to find the end. */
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
  // STAT goes first, since a mailbox may give up a file once it is opened. Only OpenSSH is sure to keep that order.
  const described = attributesOf(session, path, true).catch(
    ignoring("PermissionDenied", "Unsupported", "Failed", "NotFound"),
  );
  described.catch(() => {});
  if (!session.isOpenSsh) await unlessAborted(described, signal);
  const file = new OpenFile(session, path, OPEN.read);
  try {
    const attributes = await unlessAborted(described, signal);
    if (typeIn(attributes?.mode) === "directory") throw new UrlError("Failed", "is a directory");
    const handle = await unlessAborted(file.handle, signal);
    const size = attributes?.size;
    if (size !== undefined) request.announceSize?.(size);

    const stop = offset + (request.length ?? Number.POSITIVE_INFINITY);
    let block = Number.POSITIVE_INFINITY;
    const read = (position: number, most: number): Read => {
      // Some servers fail a read that runs past the end, so it is cut at the size, and a failure there is the end.
      const isPastEnd = size !== undefined && position >= size;
      const length = Math.min(most, block, session.readBlock, size === undefined || isPastEnd ? most : size - position);
      const data = session.channel.askOrEnd(TYPE.READ, TYPE.DATA, handle, BigInt(position), length).then(
        (reply) => reply?.bytes(),
        (error: unknown) => {
          if (!hasCode(error, "Failed") || (size !== undefined && !isPastEnd)) throw error;
          if (!isPastEnd)
            throw amend(error, {
              message: "the server failed a read, and gives no size to tell that from the end of the file",
            });
          return undefined;
        },
      );
      data.catch(() => {});
      if (!isPastEnd || !request.announceModified || !session.isOpenSsh) return { position, length, data };
      const mtime = session.channel
        .ask(TYPE.FSTAT, TYPE.ATTRS, handle)
        .then((reply) => reply.attributes().mtime)
        .catch(() => undefined);
      return { position, length, data, mtime };
    };

    const reads: Read[] = [];
    let emptyAnswers = 0;
    for (let done = offset, asked = offset; done < stop; ) {
      // Only the server says where the file ends. Past the known size, one read at a time finds that out.
      while (
        asked < stop &&
        (reads.length === 0 ||
          (asked - done < file.budget(done - offset) && reads.length < 512 && asked <= (size ?? done * 2)))
      ) {
        const next = read(asked, stop - asked);
        reads.push(next);
        asked += next.length;
      }
      const { position, length, data, mtime } = reads.shift() as Read;
      const bytes = await unlessAborted(data, signal);
      if (bytes?.length === 0 && done !== size && ++emptyAnswers > MOST_EMPTY_ANSWERS) {
        throw new UrlError("Integrity", "the server keeps answering a read with no data and no end");
      }
      if (!bytes || (bytes.length === 0 && done === size)) {
        // A read that was cut short is made up for after the question about the time.
        const seconds = block === Number.POSITIVE_INFINITY ? await unlessAborted(mtime, signal) : undefined;
        if (seconds !== undefined) request.announceModified?.(new Date(seconds * 1000));
        if (size === undefined || done >= size || !checkSize) return;
        throw new UrlError(
          "Integrity",
          `the server gave the size as ${size} bytes, but sent ${done}; if its sizes are wrong, give -o checkSize=false`,
        );
      }
      if (bytes.length > length)
        throw new UrlError("Integrity", `the server sent ${bytes.length} bytes where ${length} were asked for`);
      done += bytes.length;
      if (bytes.length < length) {
        // A server that gives less once will do so again, and asking for that much keeps the reads in flight.
        if (bytes.length > 0 && done < (size ?? 0)) block = Math.max(bytes.length, 512);
        const rest: Read[] = [];
        for (let at = done; at < position + length; at += rest.at(-1)?.length ?? 0)
          rest.push(read(at, position + length - at));
        reads.unshift(...rest);
      }
      yield bytes;
      if (request.reuseChunks) session.channel.spares.giveBack(bytes);
    }
  } finally {
    void file.close();
  }
}
