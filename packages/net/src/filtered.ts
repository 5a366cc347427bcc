import { Duplex, PassThrough } from "node:stream";
import { finished } from "node:stream/promises";
import { UrlError } from "@urlop/core";

/** Rewrites or paces one direction of a stream. The signal aborts when the stream is destroyed. */
export type Filter = (chunks: AsyncIterable<Uint8Array>, signal: AbortSignal) => AsyncIterable<Uint8Array>;

/**
 * A stream over `inner` whose bytes pass through filters. Back-pressure, ends, errors and destruction go both ways.
 * As on a socket, a write completes only when `inner` has finished with its bytes, so the caller may reuse the buffer.
 */
export function filtered(inner: Duplex, filters: { sending: Filter; receiving: Filter }): Duplex {
  // The peer may close its direction while a filter still holds bytes for ours.
  const { allowHalfOpen } = inner;
  inner.allowHalfOpen = true;
  const controller = new AbortController();
  const outgoing = new PassThrough({ objectMode: true });
  let writeCallback: ((error?: Error) => void) | undefined;
  const completeWrite = (error?: Error): void => {
    const callback = writeCallback;
    writeCallback = undefined;
    callback?.(error);
  };
  // The filter asks for another chunk only after all its output for the previous one has been written.
  async function* written(): AsyncGenerator<Uint8Array> {
    for await (const chunk of outgoing) {
      yield chunk;
      completeWrite();
    }
  }
  const received = filters
    .receiving(inner.iterator({ destroyOnReturn: false }), controller.signal)
    [Symbol.asyncIterator]();
  const sent = Promise.all([
    writeAndEnd(inner, filters.sending(written(), controller.signal)),
    finished(inner, { readable: false }),
  ]);
  const fail = (error: Error): void => void outer.destroy(error);

  const outer: Duplex = new Duplex({
    allowHalfOpen,
    read() {
      const pushNext = async (): Promise<void> => {
        const { done, value } = await received.next();
        if (done || value.length > 0) this.push(done ? null : value);
        else await pushNext();
      };
      pushNext().catch(fail);
    },
    write(chunk, _encoding, callback) {
      writeCallback = callback;
      outgoing.write(chunk);
    },
    final(callback) {
      outgoing.end();
      sent.then(() => callback(), callback);
    },
    destroy(error, callback) {
      controller.abort();
      outgoing.destroy();
      inner.destroy();
      completeWrite(error ?? new UrlError("Connection", "it closed during a write", { temporary: true }));
      callback(error);
    },
  });
  sent.catch(fail);
  inner.on("error", fail);
  return outer;
}

/** Writes one chunk at a time. `pipeline` would take the next chunk while the stream still held the previous one. */
async function writeAndEnd(stream: Duplex, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  for await (const chunk of chunks) {
    await new Promise<void>((resolve, reject) => stream.write(chunk, (error) => (error ? reject(error) : resolve())));
  }
  stream.end();
}
