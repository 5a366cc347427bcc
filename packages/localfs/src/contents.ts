import type { FileHandle } from "node:fs/promises";
import type { GetRequest, PutRequest } from "@urlop/core";
import { UrlError } from "@urlop/core";

const BLOCK_SIZE = 256 * 1024;
/** Enough to see the end of a file, or that it has grown. */
const PROBE_SIZE = 16 * 1024;

/** Reads an open file to its true end, whatever size it claimed. */
export async function* readContents(file: FileHandle, request: GetRequest): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY, signal } = request;
  const stats = await file.stat();
  if (stats.isDirectory()) throw new UrlError("Failed", "is a directory");
  const isSeekable = stats.isFile() || offset > 0;
  if (stats.isFile()) request.announceSize?.(stats.size);
  for (let done = 0; done < length; ) {
    signal.throwIfAborted();
    const left = stats.size - offset - done;
    const block = Buffer.allocUnsafe(Math.min(BLOCK_SIZE, length - done, left > 0 ? left : PROBE_SIZE));
    const { bytesRead } = await file.read(block, 0, block.length, isSeekable ? offset + done : null);
    if (bytesRead === 0) return;
    done += bytesRead;
    yield block.subarray(0, bytesRead);
  }
}

/** Writes all of a put's data to an open file. */
export async function writeContents(file: FileHandle, { data, signal, offset }: PutRequest): Promise<void> {
  // A pipe or a device has no positions, so one is given only when resuming.
  let position = offset || null;
  for await (const chunk of data) {
    // A write can be short, as when the disk is all but full; the next one then gives the reason.
    for (let at = 0; at < chunk.length; ) {
      signal.throwIfAborted();
      const { bytesWritten } = await file.write(chunk, at, chunk.length - at, position);
      at += bytesWritten;
      if (position !== null) position += bytesWritten;
    }
  }
}
