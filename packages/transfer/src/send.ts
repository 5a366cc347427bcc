import {
  failureAt,
  hasCode,
  isRateLimited,
  type Location,
  onAbort,
  stopped,
  Upload,
  UrlError,
  type UrlInfo,
  unlessAborted,
  type Writer,
} from "@urlop/core";
import { exactTimes } from "./exact-times.ts";
import type { Item } from "./item.ts";
import type { Run } from "./run.ts";

/** How long a source that is no longer wanted gets to close. */
const CLOSE_WAIT_MS = 50;

/** One try at moving a file's bytes. */
export interface Attempt {
  /** The source, as it was when the try began. */
  info: UrlInfo;
  /** How much the partial already has. */
  offset: number;
  /** Every run that writes to this partial writes the same bytes at the same places, so none needs to empty it. */
  isResumable: boolean;
  /** Called with how far the file has got. */
  onProgress(position: number): void;
}

/** The writer for one try. It fails unless the source gave all its bytes, and was not changed meanwhile. */
export function writerFor(run: Run, item: Item, attempt: Attempt): Writer {
  return async (location, permissions) => {
    const { info, offset } = attempt;
    const isComplete = offset > 0 && offset === info.size;
    const written = isComplete
      ? { size: offset, receipt: undefined }
      : ((await sendDirectly(run, item, attempt, location)) ??
        (await stream(run, item, attempt, location, permissions)));
    attempt.onProgress(written.size);
    if (!item.stream && info.type === "file") await confirmSource(run, item, info, written.size);
    return written;
  };
}

/** Has the two ends copy between themselves, where they can. No rate could be kept that way. */
async function sendDirectly(
  run: Run,
  { source, from, stream }: Item,
  { info, offset }: Attempt,
  to: Location,
): Promise<Awaited<ReturnType<Writer>> | undefined> {
  const { target, signal } = run;
  const way = (await target.protocol(signal)).traits?.directCopy;
  if (
    !way ||
    stream ||
    offset > 0 ||
    info.size === undefined ||
    way !== (await source.protocol(signal)).traits?.directCopy
  )
    return undefined;
  if (isRateLimited(source.settings) || isRateLimited(target.settings)) return undefined;
  try {
    const use = (offer: unknown): Promise<unknown> => target.call("operationAccept", to, { offer, signal });
    return { size: info.size, receipt: await source.call("operationOffer", from, { use, signal }) };
  } catch (error) {
    if (hasCode(error, "Unsupported")) return undefined;
    throw error;
  }
}

async function stream(
  run: Run,
  item: Item,
  { info, offset, onProgress, isResumable }: Attempt,
  to: Location,
  permissions?: number,
): ReturnType<Writer> {
  // The source is stopped when the target fails, also if it is in the middle of a read.
  const reading = new AbortController();
  const unlisten = onAbort(run.signal, () => reading.abort(run.signal.reason));
  const { signal } = run;
  const length = run.options.growing && info.size ? info.size - offset : undefined;
  const upload = new Upload(
    item.stream ?? item.source.get(item.from, { signal: reading.signal, offset: offset || undefined, length }),
  );
  upload.onProgress = () => onProgress(offset + upload.bytesDone);
  try {
    const size = item.stream || !(await item.source.hasExactSizes(signal)) ? undefined : info.size;
    const data = await upload.open(signal);
    const request = {
      signal,
      data,
      size,
      permissions,
      offset: isResumable ? offset : undefined,
      durable: run.mode === "move",
    };
    return { receipt: await run.target.call("operationPut", to, request), size: offset + upload.bytesDone };
  } finally {
    unlisten();
    reading.abort(stopped());
    await unlessAborted(upload.dispose(), reading.signal, CLOSE_WAIT_MS).catch(() => {});
  }
}

async function confirmSource(run: Run, { source, from }: Item, before: UrlInfo, count: number): Promise<void> {
  const { signal, options } = run;
  // The files in /proc have no size until they are read.
  if (
    before.size === 0 &&
    count > 0 &&
    !from.origin.host &&
    (options.growing || (await source.stat(from, { signal, followLinks: true })).size === 0)
  )
    return;
  if (before.size !== undefined && count !== before.size && (await source.hasExactSizes(signal))) {
    const message = `it has ${before.size} bytes by its size, but ${count} came. If it is growing, give --growing; if the size is wrong, -o checkSize=false`;
    throw failureAt(from, new UrlError("Integrity", message));
  }
  if (options.growing || !before.modified || (before.timePrecision ?? 0) > 2000) return;
  // A file that has gone is fine: some servers remove one as soon as it has been fetched.
  const [now = before.modified] = await exactTimes(source, from.parent(), [from.name], signal);
  const [was, is] = [before.modified.getTime(), now.getTime()];
  // A listing may give the fraction of a second that the question about one file leaves out, or the reverse.
  const isSame =
    was === is || ((was % 1000 === 0 || is % 1000 === 0) && Math.floor(was / 1000) === Math.floor(is / 1000));
  if (!isSame) throw failureAt(from, new UrlError("Integrity", "it changed while it was being copied"));
}
