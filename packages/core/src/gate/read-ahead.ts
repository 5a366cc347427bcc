// A write in place truncates the old file first, and the stream being written may be reading that same file. So the
// stream is first spooled to a temporary file, until it ends or has become longer than the old file.
import { fstatSync, statSync } from "node:fs";
import type { UrlInfo } from "../info.ts";
import { withSpool } from "../pool/spool.ts";

/** The most that is read ahead of a stream whose origin is unknown, such as a pipe. */
export const MAX_READ_AHEAD = 2 ** 30;

type Chunks = AsyncIterable<Uint8Array>;

/** The open streams from `read`. Any of them could be feeding a put. */
export const openReads = new Set<object>();

/** How many bytes of a stream must be spooled before the existing file may be changed. */
export function readAheadFor(
  stream: unknown,
  { size = MAX_READ_AHEAD }: UrlInfo,
  mostIfUnknown = MAX_READ_AHEAD,
): number {
  if (size === 0) return 0;
  if (openReads.size > 0) return Number.POSITIVE_INFINITY;
  const sizeOfOrigin = sizeOfFileBehind(stream);
  if (sizeOfOrigin === undefined) return Math.min(size, mostIfUnknown);
  return sizeOfOrigin === size ? size : 0;
}

/**
 * The size of the file that a stream reads, if it exposes an `fd` or a `path`, as file streams and a redirected stdin
 * do.
 */
function sizeOfFileBehind(stream: unknown): number | undefined {
  const { fd, path } = Object(stream);
  try {
    const stats = typeof fd === "number" ? fstatSync(fd) : statSync(path);
    return stats.isFile() ? stats.size : undefined;
  } catch {
    return undefined;
  }
}

/** Spools `data` until it ends or exceeds `limit` bytes, and then calls `use` with all of it. */
export function withReadAhead<T>(data: Chunks, limit: number, use: (data: Chunks) => Promise<T>): Promise<T> {
  if (limit === 0) return use(data);
  const source = data[Symbol.asyncIterator]();
  let isEnded = false;
  async function* start(): AsyncGenerator<Uint8Array> {
    for (let count = 0; count <= limit; ) {
      const { done = false, value } = await source.next();
      isEnded = done;
      if (done) return;
      count += value.length;
      yield value;
    }
  }
  async function* whole(spooled: Chunks): AsyncGenerator<Uint8Array> {
    yield* spooled;
    if (!isEnded) yield* { [Symbol.asyncIterator]: () => source };
  }
  return withSpool(start(), (spooled) => use(whole(spooled)));
}
