import type { Stats } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { type GetRequest, type PutRequest, UrlError } from "urlop/plugin";
import type { FileSystem } from "./file-system.ts";

const BLOCK_SIZE = 256 * 1024;
/**
 * A reused buffer costs no more for being large, while every chunk has a fixed cost downstream. This is four SFTP
 * writes.
 */
const REUSED_BLOCK_SIZE = 1020 * 1024;
/** Enough to see the end of a file, or that it has grown. */
const PROBE_SIZE = 64;
const PIPE_WAIT_MS = 2;
/** The smallest hole that is worth keeping. */
const ZEROS = Buffer.alloc(64 * 1024);

/** Whether a file takes less of the disk than its size, as one with holes does. */
export function isSparse({ size, blocks }: Stats): boolean {
  return size - blocks * 512 >= ZEROS.length;
}

/** Repeats a non-blocking call until a pipe or a terminal is ready for it. */
export async function retryUntilReady<T>(call: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (; ; await sleep(PIPE_WAIT_MS)) {
    signal.throwIfAborted();
    try {
      return await call();
    } catch (error) {
      if (Object(error).code !== "EAGAIN" && Object(error).code !== "ENXIO") throw error;
    }
  }
}

/** Reads an open file until EOF, whatever size fstat reports. */
export async function* readContents(fs: FileSystem, fd: number, request: GetRequest): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY, signal, reuseChunks } = request;
  const stats = await fs.fstat(fd);
  if (stats.isDirectory()) throw new UrlError("Failed", "is a directory");
  const isSeekable = stats.isFile() || offset > 0;
  if (stats.isFile()) request.announceSize?.(stats.size);
  if (stats.isFile() && isSparse(stats)) request.announceSparse?.();
  const isNamedPipe = stats.isFIFO() && !/^\/(dev|proc)\//.test(request.path);
  let tries = 0;
  let block: Buffer | undefined;
  for (let done = 0; done < length; ) {
    const left = stats.size - offset - done;
    // Asking for one byte more than is left detects EOF without another read. A pipe, which has no size, and a file
    // that has outgrown its size are still read in whole blocks.
    const wanted = Math.min(
      reuseChunks && done >= REUSED_BLOCK_SIZE ? REUSED_BLOCK_SIZE : BLOCK_SIZE,
      length - done,
      left > 0 ? left + 1 : left === 0 && done > 0 ? PROBE_SIZE : 64 * 1024,
    );
    if (!reuseChunks || !block || block.length < wanted) block = Buffer.allocUnsafe(wanted);
    const into = block;
    const count = await retryUntilReady(() => {
      tries++;
      return fs.read(fd, into, 0, wanted, isSeekable ? offset + done : null);
    }, signal);
    // A named pipe reads as EOF until its first writer opens it. Data, or an EAGAIN, shows that one has.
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
export async function writeContents(fs: FileSystem, fd: number, request: PutRequest): Promise<void> {
  const { data, signal, offset = 0, sparse, isDevice } = request;
  // Zeros can be skipped only where the file has no old bytes to overwrite.
  const keepsHoles = sparse && !isDevice && (await fs.fstat(fd)).size <= offset;
  // A pipe or a device cannot seek, so a position is passed only when it is needed.
  const isPositioned = keepsHoles || offset > 0;
  let position = offset;
  for await (const chunk of data) {
    for (let at = 0; at < chunk.length; ) {
      const part = keepsHoles ? chunk.subarray(at, at + ZEROS.length - (position % ZEROS.length)) : chunk.subarray(at);
      const isHole = keepsHoles && ZEROS.compare(part, 0, part.length, 0, part.length) === 0;
      // A write can be short, as when the disk is nearly full. The next write then reports the error.
      const count = isHole
        ? part.length
        : await retryUntilReady(() => fs.write(fd, part, 0, part.length, isPositioned ? position : null), signal);
      at += count;
      position += count;
    }
  }
  if (keepsHoles) await fs.ftruncate(fd, position);
}
