import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { toUrlError, unsentBytes } from "@urlop/core";
import { unlessStopped } from "./stopping.ts";

const DRAIN_POLL_MS = 5;

/** Bun closes without TLS's closing message if the kernel has no room for it, and vsftpd then fails the upload. */
async function drained(socket: Socket): Promise<void> {
  while (!socket.destroyed && (await unsentBytes(socket))) await sleep(DRAIN_POLL_MS);
}

/**
 * Ends a stream through all its layers without dropping the last bytes: it flushes, closes its own direction, and
 * waits for the peer to close the other. Without a signal it waits for as long as the peer takes.
 */
export async function shutdown(stream: Duplex, { signal }: { signal?: AbortSignal } = {}): Promise<void> {
  // Closing with input unread, such as TLS 1.3 tickets, sends a reset, and the peer then discards what it has not read.
  if (stream.listenerCount("data") + stream.listenerCount("readable") === 0) stream.resume();
  try {
    if (process.versions.bun && Object(stream).encrypted) await unlessStopped(drained(stream as Socket), signal);
    await unlessStopped(finished(stream.end()), signal);
  } catch (error) {
    throw toUrlError(error);
  } finally {
    stream.destroy();
  }
}
