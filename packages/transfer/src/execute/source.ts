import { type GetRequest, onAbort, Stopper, stopped, Upload, withTimeout } from "@urlop/core";
import type { Pair } from "../pair.ts";
import type { Run } from "../run.ts";

/** How long a source that is no longer wanted gets to close. */
const CLOSE_WAIT_MS = 50;

/** Opens a source file, calls `use` with its bytes, and closes it afterwards, even in the middle of a read. */
export async function withSource<T>(
  run: Run,
  pair: Pair,
  request: Omit<GetRequest, "path">,
  use: (upload: Upload) => Promise<T>,
): Promise<T> {
  const { signal } = request;
  const { endpoint, location } = run.sourceOf(pair);
  // Between two hosts the pool may read a download ahead to free its connection, so chunks cannot be reused.
  const neverWaits = [endpoint, run.target].some(({ traits }) => traits.concurrency === Number.POSITIVE_INFINITY);
  const reuseChunks = neverWaits && run.target.traits.borrowsChunks;
  const reading = new Stopper();
  const unlisten = onAbort(signal, () => reading.abort(signal.reason));
  const upload = new Upload(run.stream ?? endpoint.get(location, { reuseChunks, ...request, signal: reading.signal }));
  try {
    return await use(upload);
  } finally {
    unlisten();
    if (!upload.isDrained) {
      reading.abort(stopped());
      await withTimeout(upload.dispose(), CLOSE_WAIT_MS);
    }
  }
}
