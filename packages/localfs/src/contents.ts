import { setTimeout as sleep } from "node:timers/promises";
import { type GetRequest, type PutRequest, UrlError } from "@urlop/core";
import type { FileSystem } from "./file-system.ts";

const BLOCK_SIZE = 256 * 1024;
/** A block that is filled again costs no more for being large, while each block costs a trip through the layers. It is four SFTP writes. */
const REUSED_BLOCK_SIZE = 1020 * 1024;
/** Enough to see the end of a file, or that it has grown. */
const PROBE_SIZE = 64;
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
export async function* readContents(fs: FileSystem, fd: number, request: GetRequest): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY, signal, reuseChunks } = request;
  const stats = await fs.fstat(fd);
  if (stats.isDirectory()) throw new UrlError("Failed", "is a directory");
  const isSeekable = stats.isFile() || offset > 0;
  if (stats.isFile()) request.announceSize?.(stats.size);
  const isNamedPipe = stats.isFIFO() && !/^\/(dev|proc)\//.test(request.path);
  let tries = 0;
  let block: Buffer | undefined;
  for (let done = 0; done < length; ) {
    const left = stats.size - offset - done;
    // Asking for a byte too many shows the end without another read. What has no size, as a pipe has none, or has
    // outgrown it, is read in whole blocks too.
    const wanted = Math.min(
      reuseChunks && done >= REUSED_BLOCK_SIZE ? REUSED_BLOCK_SIZE : BLOCK_SIZE,
      length - done,
      left > 0 ? left + 1 : left === 0 && done > 0 ? PROBE_SIZE : 64 * 1024,
    );
    if (!reuseChunks || !block || block.length < wanted) block = Buffer.allocUnsafe(wanted);
    const into = block;
    const count = await patiently(() => {
      tries++;
      return fs.read(fd, into, 0, wanted, isSeekable ? offset + done : null);
    }, signal);
    // A named pipe reads as ended until its first writer comes, which shows by data or by a read that had to wait.
    if (count === 0 && isNamedPipe && tries === 1) {
      tries = 0;
      await sleep(PIPE_WAIT_MS);
      continue;
    }
    if (count === 0) break;
    done += count;
    yield block.subarray(0, count);
    if (count === left && count < wanted && stats.isFile()) break;
  }
  if (stats.isFile()) request.announceModified?.((await fs.fstat(fd)).mtime);
}

/** Writes all of a put's data to an open file. */
export async function writeContents(fs: FileSystem, fd: number, { data, signal, offset }: PutRequest): Promise<void> {
  // A pipe or a device has no positions, so one is given only when resuming.
  let position = offset || null;
  for await (const chunk of data) {
    // A write can be short, as when the disk is all but full; the next one then gives the reason.
    for (let at = 0; at < chunk.length; ) {
      const count = await patiently(() => fs.write(fd, chunk, at, chunk.length - at, position), signal);
      at += count;
      if (position !== null) position += count;
    }
  }
}
