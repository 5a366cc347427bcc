import type { FileHandle } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import type { GetRequest, PutRequest } from "@urlop/core";
import { UrlError } from "@urlop/core";

const BLOCK_SIZE = 256 * 1024;
/** Enough to see the end of a file, or that it has grown. */
const PROBE_SIZE = 16 * 1024;

const PIPE_WAIT_MS = 2;

/** Repeats a call for as long as a pipe or a terminal is not ready for it. */
export async function patiently<T>(call: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (; ; await sleep(PIPE_WAIT_MS)) {
    signal.throwIfAborted();
    try {
      return await call();
    } catch (error) {
      if (Object(error).code !== "EAGAIN" && Object(error).code !== "ENXIO") throw error;
    }
  }
}

/** Reads an open file to its true end, whatever size it claimed. */
export async function* readContents(file: FileHandle, request: GetRequest): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY, signal } = request;
  const stats = await file.stat();
  if (stats.isDirectory()) throw new UrlError("Failed", "is a directory");
  const isSeekable = stats.isFile() || offset > 0;
  if (stats.isFile()) request.announceSize?.(stats.size);
  const isNamedPipe = stats.isFIFO() && !/^\/(dev|proc)\//.test(request.path);
  let tries = 0;
  for (let done = 0; done < length; ) {
    signal.throwIfAborted();
    const left = stats.size - offset - done;
    const block = Buffer.allocUnsafe(Math.min(BLOCK_SIZE, length - done, left > 0 ? left : PROBE_SIZE));
    const { bytesRead } = await patiently(() => {
      tries++;
      return file.read(block, 0, block.length, isSeekable ? offset + done : null);
    }, signal);
    // A named pipe reads as ended until its first writer comes, which shows by data or by a read that had to wait.
    if (bytesRead === 0 && isNamedPipe && tries === 1) {
      tries = 0;
      await sleep(PIPE_WAIT_MS);
      continue;
    }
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
      const { bytesWritten } = await patiently(() => file.write(chunk, at, chunk.length - at, position), signal);
      at += bytesWritten;
      if (position !== null) position += bytesWritten;
    }
  }
}
