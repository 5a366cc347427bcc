import { type GetRequest, onAbort, Stopper, stopped, Upload, within } from "@urlop/core";
import type { Item } from "./item.ts";
import type { Run } from "./run.ts";

/** How long a source that is no longer wanted gets to close. */
const CLOSE_WAIT_MS = 50;

/** Lends a file's bytes to `use`, and closes the source afterwards, also if it is in the middle of a read. */
export async function withSource<T>(
  run: Run,
  { source, from, stream }: Item,
  request: Omit<GetRequest, "path">,
  use: (upload: Upload) => Promise<T>,
): Promise<T> {
  const { signal } = request;
  const [reader, writer] = [(await source.protocol(signal)).traits, (await run.target.protocol(signal)).traits];
  // Between two hosts a download may have to be drained behind its reader's back, to free a connection.
  const isOneEndLocal = [reader, writer].some((traits) => traits?.concurrency === Number.POSITIVE_INFINITY);
  const reuseChunks = isOneEndLocal && writer?.borrowsChunks;
  const reading = new Stopper();
  const unlisten = onAbort(signal, () => reading.abort(signal.reason));
  const upload = new Upload(stream ?? source.get(from, { ...request, signal: reading.signal, reuseChunks }));
  try {
    return await use(upload);
  } finally {
    unlisten();
    if (!upload.isDrained) {
      reading.abort(stopped());
      await within(upload.dispose(), CLOSE_WAIT_MS);
    }
  }
}
