import type { Duplex } from "node:stream";
import { finished } from "node:stream/promises";
import { toUrlError } from "@urlop/core";
import { unlessStopped } from "./stopping.ts";

/**
 * Ends a stream through all its layers without dropping the last bytes: it flushes, closes its own direction, and
 * waits for the peer to close the other. Without a signal it waits for as long as the peer takes.
 */
export async function shutdown(stream: Duplex, { signal }: { signal?: AbortSignal } = {}): Promise<void> {
  // Closing with input unread, such as TLS 1.3 tickets, sends a reset, and the peer then discards what it has not read.
  if (stream.listenerCount("data") + stream.listenerCount("readable") === 0) stream.resume();
  try {
    await unlessStopped(finished(stream.end()), signal);
  } catch (error) {
    throw toUrlError(error);
  } finally {
    stream.destroy();
  }
}
