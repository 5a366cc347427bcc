import { Duplex, PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";

/** Rewrites or paces one direction of a stream. The signal aborts when the stream is destroyed. */
export type Filter = (chunks: AsyncIterable<Uint8Array>, signal: AbortSignal) => AsyncIterable<Uint8Array>;

/** A stream over `inner` whose bytes pass through filters. Back-pressure, ends, errors and destruction go both ways. */
export function filtered(inner: Duplex, filters: { sending: Filter; receiving: Filter }): Duplex {
  // The peer may close its direction while a filter still holds bytes for ours.
  const { allowHalfOpen } = inner;
  inner.allowHalfOpen = true;
  const controller = new AbortController();
  const outgoing = new PassThrough();
  const received = filters
    .receiving(inner.iterator({ destroyOnReturn: false }), controller.signal)
    [Symbol.asyncIterator]();
  const sent = pipeline(filters.sending(outgoing, controller.signal), inner);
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
    write: (chunk, _encoding, callback) => void outgoing.write(chunk, callback),
    final(callback) {
      outgoing.end();
      sent.then(() => callback(), callback);
    },
    destroy(error, callback) {
      controller.abort();
      outgoing.destroy();
      inner.destroy();
      callback(error);
    },
  });
  sent.catch(fail);
  inner.on("error", fail);
  return outer;
}
