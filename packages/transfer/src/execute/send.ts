import { failureAt, gate, hasCode, isRateLimited, UrlError, type UrlInfo } from "@urlop/core";
import type { SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import { couldBeHiddenSource } from "../walk/overlap.ts";
import { exactTimes } from "./exact-times.ts";
import { withSource } from "./source.ts";

/** Below this size, setting up a local copy by the kernel costs more than it saves. */
const MIN_KERNEL_COPY_SIZE = 1024 * 1024;

/** One attempt to move a file's bytes. */
export interface Attempt {
  /** The source's stat when the attempt began. */
  info: UrlInfo;
  /** How much the partial already has. */
  offset: number;
  /** The target takes an offset, so the partial need not be emptied. */
  isResumable: boolean;
  durable: boolean;
  /** Called with how far the file has got. */
  onProgress(position: number): void;
}

/** A writer's result. `modified` is the source's time after its last byte, if the protocol reported that. */
type Sent = gate.Sent & { modified?: Date; isConfirmed?: boolean };

/** Makes the writer for one attempt. It fails if the source gave too few or too many bytes, or changed meanwhile. */
export function writerFor(run: Run, pair: SourcePair, attempt: Attempt): gate.Writer {
  return async (opening) => {
    const { info, offset } = attempt;
    const isComplete = offset > 0 && offset === info.size;
    const written: Sent = isComplete
      ? { size: offset, receipt: undefined }
      : ((await sendDirectly(run, pair, attempt, opening)) ?? (await stream(run, pair, attempt, opening)));
    attempt.onProgress(written.size);
    if (!run.stream && info.type === "file" && !written.isConfirmed)
      await confirmSource(run, pair, info, written.size, written.modified);
    return written;
  };
}

/** Lets the two ends copy directly, as the kernel and FXP do. Not under a rate limit, which could not be applied. */
async function sendDirectly(
  run: Run,
  pair: SourcePair,
  { info, offset, durable, onProgress }: Attempt,
  { location, permissions, allowsDirectCopy }: gate.WriteTarget,
): Promise<Sent | undefined> {
  const { target, signal, policy } = run;
  const source = run.sourceAt(pair.end);
  const way = target.traits.directCopy;
  if (!way || way !== source.traits.directCopy || !allowsDirectCopy || run.stream || offset > 0) return undefined;
  if (info.size === undefined || (source.traits.local && info.size < MIN_KERNEL_COPY_SIZE)) return undefined;
  if (policy.options.growing || isRateLimited(source.settings) || isRateLimited(target.settings)) return undefined;
  try {
    const request = {
      signal,
      permissions,
      durable,
      modified: info.modified,
      announceProgress: onProgress,
      expected: info,
    };
    const use = (offer: unknown): Promise<unknown> => target.call("operationAccept", location, { ...request, offer });
    return {
      size: info.size,
      receipt: await source.call("operationOffer", run.sourceOf(pair).location, { use, signal }),
    };
  } catch (error) {
    if (hasCode(error, "Unsupported")) return undefined;
    throw error;
  }
}

async function stream(
  run: Run,
  pair: SourcePair,
  { info, offset, onProgress, isResumable, durable }: Attempt,
  opening: gate.WriteTarget,
): Promise<Sent> {
  const { signal, target } = run;
  const length = run.policy.options.growing && info.size ? info.size - offset : undefined;
  let modified: Date | undefined;
  let sparse: boolean | undefined;
  const announceModified = (time: Date): void => {
    modified = time;
  };
  const request = {
    signal,
    offset: offset || undefined,
    length,
    announceModified: isWatched(run, info) ? announceModified : undefined,
    announceSparse: (): void => {
      sparse = true;
    },
    expected: length === undefined ? info : undefined,
  };
  return withSource(run, pair, request, async (upload) => {
    // A write in place empties the file first, which may be the source where the target shows nothing.
    const isAtRisk = run.policy.options.inPlace && couldBeHiddenSource(run, pair);
    if (!isAtRisk) upload.onProgress = () => onProgress(offset + upload.bytesDone);
    async function* metered(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      let position = offset;
      for await (const chunk of chunks) {
        position += chunk.length;
        onProgress(position);
        yield chunk;
      }
    }
    // An atomic put gives the file its name as soon as the data ends, so the source is checked before that.
    const isConfirmed = target.traits.atomicPuts && !run.stream && info.type === "file";
    async function* confirmed(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      yield* chunks;
      await confirmSource(run, pair, info, upload.bytesDone, modified);
    }
    const put = (data: AsyncIterable<Uint8Array>): Promise<unknown> =>
      opening.put({
        signal,
        data: isConfirmed ? confirmed(data) : data,
        size: !run.stream && run.sourceAt(pair.end).hasExactSizes ? info.size : undefined,
        offset: isResumable ? offset : undefined,
        durable,
        sparse,
        // A file written in place gets its time only after its check, or a later sync would take a bad copy for current.
        modified:
          isConfirmed || (info.type === "file" && opening.location.path !== pair.to) ? info.modified : undefined,
      });
    const opened = await upload.open(signal);
    const receipt = await (isAtRisk
      ? gate.withReadAhead(opened, gate.MAX_READ_AHEAD, (data) => put(metered(data)))
      : put(opened));
    return { receipt, size: offset + upload.bytesDone, modified, isConfirmed };
  });
}

/** Whether the source's time is checked after the copy, to detect a change during it. */
function isWatched({ policy }: Run, { modified, timePrecision = 0 }: UrlInfo): boolean {
  return !policy.options.growing && modified !== undefined && timePrecision <= 2000;
}

/** Throws `Integrity` unless the source had `count` bytes and still matches `before`. `after` is its current time. */
export async function confirmSource(
  run: Run,
  pair: SourcePair,
  before: UrlInfo,
  count: number,
  after?: Date,
): Promise<void> {
  const { signal } = run;
  const { endpoint, location } = run.sourceOf(pair);
  if (pair.known?.isSourceMissing && count === 0)
    throw failureAt(location, new UrlError("NotFound", "no such file or directory"));
  const isSizeless = async (): Promise<boolean> =>
    run.policy.options.growing || (await endpoint.stat(location, { signal, followLinks: true })).size === 0;
  // The files in /proc have no size until they are read.
  if (before.size === 0 && count > 0 && endpoint.traits.local && (await isSizeless())) return;
  if (before.size !== undefined && count !== before.size && endpoint.hasExactSizes) {
    const ifGrowing =
      count > before.size && !run.policy.changesSource ? "If it is growing, use the option growing; if" : "If";
    const message = `it has ${before.size} bytes by its size, but ${count} came. ${ifGrowing} the size is wrong, use the setting checkSize=false`;
    throw failureAt(location, new UrlError("Integrity", message));
  }
  if (!before.modified || !isWatched(run, before)) return;
  // A file that has gone is fine: some servers remove one as soon as it has been fetched.
  const [now = before.modified] = after
    ? [after]
    : await exactTimes({ endpoint, location: location.parent() }, [location.name], signal);
  const [was, is] = [before.modified.getTime(), now.getTime()];
  // A listing may have the fraction of a second that a stat lacks, or the reverse.
  const isSame =
    was === is || ((was % 1000 === 0 || is % 1000 === 0) && Math.floor(was / 1000) === Math.floor(is / 1000));
  if (!isSame) throw failureAt(location, new UrlError("Integrity", "it changed while it was being copied"));
}
