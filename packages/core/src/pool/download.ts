import type { Lease } from "./host-pool.ts";
import { withSpool } from "./spool.ts";

/** How long a reader may pause before the pool looks whether that is holding up others. */
const PAUSE_MS = 500;

/**
 * Passes on a download, and releases its connection. If the reader pauses while others wait for the last connection,
 * it may be waiting for one of them, so the rest of the file is drained to a temporary file.
 */
export async function* download(chunks: AsyncIterable<Uint8Array>, lease: Lease): AsyncGenerator<Uint8Array> {
  const source = chunks[Symbol.asyncIterator]();
  let isPaused = false;
  let spilt: Promise<AsyncIterable<Uint8Array>> | undefined;
  let finish = (): void => {};
  const finished = new Promise<void>((resolve) => {
    finish = resolve;
  });

  const spill = (): void => {
    if (!isPaused || spilt || !lease.isHoldingUpOthers()) return;
    spilt = new Promise((resolve, reject) => {
      const handOver = (rest: AsyncIterable<Uint8Array>): Promise<void> => {
        lease.release();
        resolve(rest);
        return finished;
      };
      withSpool({ [Symbol.asyncIterator]: () => source }, handOver).catch(reject);
    });
    spilt.catch(() => lease.release());
  };
  const timer = setInterval(spill, PAUSE_MS).unref();

  try {
    while (!spilt) {
      const { done, value } = await source.next();
      if (done) return;
      isPaused = true;
      timer.refresh();
      yield value;
      isPaused = false;
    }
    yield* await spilt;
  } finally {
    clearInterval(timer);
    finish();
    await Promise.resolve(source.return?.()).finally(lease.release);
  }
}
