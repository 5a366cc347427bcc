import { failureAt, hasCode, isRateLimited, type Location, UrlError, type UrlInfo, type Writer } from "@urlop/core";
import { exactTimes } from "./exact-times.ts";
import type { Item } from "./item.ts";
import type { Run } from "./run.ts";
import { withSource } from "./source.ts";

/** Below this size, setting up a local copy by the kernel costs more than it saves. */
const LEAST_FOR_KERNEL = 1024 * 1024;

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

/** What a writer gives, and the source's time after its last byte, where the protocol gave that along. */
type Sent = Awaited<ReturnType<Writer>> & { modified?: Date; isConfirmed?: boolean };

/** The writer for one try. It fails unless the source gave all its bytes, and was not changed meanwhile. */
export function writerFor(run: Run, item: Item, attempt: Attempt): Writer {
  return async (location, permissions) => {
    const { info, offset } = attempt;
    const isComplete = offset > 0 && offset === info.size;
    const written: Sent = isComplete
      ? { size: offset, receipt: undefined }
      : ((await sendDirectly(run, item, attempt, location, permissions)) ??
        (await stream(run, item, attempt, location, permissions)));
    attempt.onProgress(written.size);
    if (!item.stream && info.type === "file" && !written.isConfirmed)
      await confirmSource(run, item, info, written.size, written.modified);
    return written;
  };
}

/** Has the two ends copy between themselves, where they can. No rate could be kept that way. */
async function sendDirectly(
  run: Run,
  { source, from, stream }: Item,
  { info, offset, onProgress }: Attempt,
  to: Location,
  permissions?: number,
): Promise<Sent | undefined> {
  const { target, signal, options } = run;
  if (options.growing || (!from.origin.host && (info.size ?? 0) < LEAST_FOR_KERNEL)) return undefined;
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
    const request = {
      signal,
      permissions,
      durable: run.mode === "move",
      modified: info.modified,
      announceProgress: onProgress,
      expected: info,
    };
    const use = (offer: unknown): Promise<unknown> => target.call("operationAccept", to, { ...request, offer });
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
): Promise<Sent> {
  const { signal } = run;
  const length = run.options.growing && info.size ? info.size - offset : undefined;
  let modified: Date | undefined;
  const announceModified = isWatched(run, info)
    ? (time: Date): void => {
        modified = time;
      }
    : undefined;
  return withSource(
    run,
    item,
    {
      signal,
      offset: offset || undefined,
      length,
      announceModified,
      expected: length === undefined ? info : undefined,
    },
    async (upload) => {
      upload.onProgress = () => onProgress(offset + upload.bytesDone);
      const size = item.stream || !(await item.source.hasExactSizes(signal)) ? undefined : info.size;
      // An atomic put gives the file its name as soon as the data ends, so the source is checked before that.
      const isConfirmed =
        (await run.target.protocol(signal)).traits?.atomicPuts && !item.stream && info.type === "file";
      async function* confirmed(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
        yield* chunks;
        await confirmSource(run, item, info, upload.bytesDone, modified);
      }
      const data = await upload.open(signal);
      const receipt = await run.target.call("operationPut", to, {
        signal,
        data: isConfirmed ? confirmed(data) : data,
        size,
        permissions,
        offset: isResumable ? offset : undefined,
        durable: run.mode === "move",
        // A file under its real name gets its time only once it has been checked, or a sync would take it for good.
        modified: isConfirmed || (info.type === "file" && to.path !== item.to.path) ? info.modified : undefined,
      });
      return { receipt, size: offset + upload.bytesDone, modified, isConfirmed };
    },
  );
}

/** Whether a change to the source during its copy can, and is to, be told by its time. */
function isWatched({ options }: Run, { modified, timePrecision = 0 }: UrlInfo): boolean {
  return !options.growing && modified !== undefined && timePrecision <= 2000;
}

/** Fails unless `count` bytes are the whole of the source, as it was `before`. `after` is its time now, if known. */
export async function confirmSource(
  run: Run,
  { source, from }: Item,
  before: UrlInfo,
  count: number,
  after?: Date,
): Promise<void> {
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
  if (!before.modified || !isWatched(run, before)) return;
  // A file that has gone is fine: some servers remove one as soon as it has been fetched.
  const [now = before.modified] = after ? [after] : await exactTimes(source, from.parent(), [from.name], signal);
  const [was, is] = [before.modified.getTime(), now.getTime()];
  // A listing may give the fraction of a second that the question about one file leaves out, or the reverse.
  const isSame =
    was === is || ((was % 1000 === 0 || is % 1000 === 0) && Math.floor(was / 1000) === Math.floor(is / 1000));
  if (!isSame) throw failureAt(from, new UrlError("Integrity", "it changed while it was being copied"));
}
