import { fingerprint, gate, hasCode, ignoreErrors, randomHash, type UrlInfo } from "@urlop/core";
import type { WriteAction } from "../decide/actions.ts";
import type { SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import type { Meter } from "../tally.ts";
import { checkNotItself } from "../walk/overlap.ts";
import { withStartedDownload } from "../walk/plain-download.ts";
import { isAlreadyInPlace } from "./in-place.ts";
import { FilePartials } from "./partials.ts";
import { recordCopied } from "./reports.ts";
import { writerFor } from "./send.ts";
import { Split } from "./split/split.ts";

const SMALL_FILE = 256 * 1024;

/** Copies or moves one file. */
export function copyFile(run: Run, action: WriteAction): Promise<void> {
  const { size } = action.pair.source;
  const meter = run.tally.begin(size);
  const work = (): Promise<void> => copyAndSettle(run, action, meter).finally(meter.end);
  if (action.pair.known?.download === "later") {
    const copy = (pair: SourcePair): Promise<void> => copyAndSettle(run, { ...action, pair }, meter);
    return run.largeFiles.run(() => withStartedDownload(run, action.pair, copy).finally(meter.end), run.signal);
  }
  return (size ?? 0) > SMALL_FILE ? run.largeFiles.run(work, run.signal) : work();
}

async function copyAndSettle(run: Run, action: WriteAction, meter: Meter): Promise<void> {
  const { tally, target, signal } = run;
  const { pair, removesSource, mustStay, attributes } = action;
  const copy = run.targetOf(pair);
  const isStaged = gate.isStaged(target, pair.target, run.policy.options.inPlace);
  if (removesSource) await checkNotItself(run, pair);
  if (!isStaged && (await isAlreadyInPlace(run, action))) {
    await gate.keepAttributes(target, copy.location, { ...attributes, modified: pair.source.modified }, signal);
    if (removesSource)
      await gate.removeMovedSource(run.sourceOf(pair), pair.source, { ...copy, size: pair.target?.size }, signal);
    return void tally.summary.unchanged++;
  }

  const partials = await FilePartials.of(run, pair, isStaged);
  const attempts = new FileAttempts(run, action, meter, partials, isStaged);
  const written = await attempts.untilWritten();
  if (!written) return void tally.summary.unchanged++;
  const { size, unseen } = written;
  if (unseen === "missing" && mustStay) throw gate.vanished(copy.location, size, "");
  await partials.clear();
  if (removesSource) {
    const hasReceipt = target.traits.atomicPuts && !unseen;
    await gate.removeMovedSource(
      run.sourceOf(pair),
      attempts.info,
      { ...copy, size, hasReceipt, replaced: pair.target },
      signal,
    );
  } else if (unseen) {
    tally.warn(`${target.location.site} does not show what it is sent, so it was not seen to arrive whole`);
  }
  recordCopied(run, pair, attempts.moved, { type: "file", size });
}

/** The attempts to copy one file, and the state that is carried from each to the next. */
class FileAttempts {
  /** The source's stat at the latest attempt. */
  info: UrlInfo;
  /** How many bytes all the attempts have sent. */
  moved = 0;

  readonly #run: Run;
  readonly #action: WriteAction;
  readonly #meter: Meter;
  readonly #partials: FilePartials;
  readonly #isStaged: boolean;
  /** The source's fingerprint in the name of the latest partial. Unset if that partial cannot be resumed. */
  #mark: string | undefined;
  #position = 0;
  #mayResume = true;
  #wasResumed = false;
  #gotFurther = false;

  constructor(run: Run, action: WriteAction, meter: Meter, partials: FilePartials, isStaged: boolean) {
    this.#run = run;
    this.#action = action;
    this.#meter = meter;
    this.#partials = partials;
    this.#isStaged = isStaged;
    this.info = action.pair.source;
  }

  /** Writes the file, and retries while that makes progress. Undefined means that `exclusive` found the name taken. */
  async untilWritten(): Promise<gate.Written | undefined> {
    const { pair, exclusive } = this.#action;
    const { target, signal } = this.#run;
    const source = this.#run.sourceAt(pair.end);
    const backoff = (source.traits.local ? target : source).backoff(signal);
    const isRepeatable = !pair.known?.isStream && pair.source.type === "file" && pair.target?.type !== "other";
    let isStartedOver = false;
    try {
      for (;;) {
        try {
          return await this.#attempt();
        } catch (error) {
          if (exclusive && hasCode(error, "AlreadyExists")) return undefined;
          if (!isRepeatable || gate.isUnrepeatable(error)) throw error;
          // The source may have changed since it was listed, or the server may refuse to resume. Start again, once.
          const needsRestart =
            hasCode(error, "Integrity") || (this.#wasResumed && hasCode(error, "Unsupported", "PermissionDenied"));
          if (needsRestart && !isStartedOver) {
            isStartedOver = true;
            target.note(`starting ${pair.to} again from its first byte: ${error.message}`);
            this.#mayResume &&= !this.#wasResumed;
          } else {
            if (this.#gotFurther) backoff.reset();
            await backoff.after(error);
          }
          await this.#checkNotDelivered(error);
          await this.#refreshSource(error);
        }
      }
    } catch (error) {
      if (this.#mark && this.#position > 0 && gate.isInterruption(error)) await this.#partials.park(this.#mark);
      throw error;
    }
  }

  async #attempt(): Promise<gate.Written> {
    const [run, partials, { info }] = [this.#run, this.#partials, this];
    const { pair, attributes, exclusive, removesSource } = this.#action;
    const { target, signal } = run;
    const source = run.sourceOf(pair);
    const canResume = this.#isStaged && target.traits.resumableWrites && !source.endpoint.traits.inexactSizes;
    const mark = canResume && !pair.known?.isStream ? fingerprint(source.location.identity, info) : undefined;
    const writing: gate.WriteOptions = {
      signal,
      permissions: info.permissions === undefined ? undefined : info.permissions & 0o777,
      resumable: mark !== undefined,
      inPlace: run.policy.options.inPlace,
      durable: removesSource,
      // A file that an earlier attempt wrote in place is our own, and may be replaced.
      exclusive: exclusive && (this.#isStaged || this.moved === 0),
      stream: run.stream ?? (info.type === "other" ? info : undefined),
      attributes: { modified: info.type === "file" ? info.modified : undefined, ...attributes },
    };
    [this.#gotFurther, this.#wasResumed, this.#mark] = [false, false, undefined];

    const earlier = mark === undefined ? undefined : await this.#findResumable(mark);
    const split =
      mark !== undefined && !earlier && (await Split.consider(run, pair, info, mark, partials, this.#mayResume));
    const offset = earlier?.offset ?? 0;
    this.#position = split ? split.bytesDone : offset;
    this.#wasResumed = this.#position > 0;
    this.#meter.reach(this.#position, true);
    const onProgress = (position: number): void => {
      this.moved += position - this.#position;
      this.#position = position;
      if (this.#meter.reach(position)) this.#gotFurther = true;
    };
    const whole = split && (await split.write(writing, onProgress));
    if (whole) return whole;

    const [hash] = earlier ? [earlier.hash] : this.#isStaged ? partials.create(mark ?? randomHash()) : [];
    this.#mark = mark;
    const writer = writerFor(run, pair, {
      info,
      offset,
      onProgress,
      durable: removesSource,
      isResumable: mark !== undefined,
    });
    const destination = { location: run.targetOf(pair).location, existing: pair.target };
    const written = await gate.writeFile(target, destination, writer, { hash, ...writing });
    if (hash !== undefined) partials.forget(hash);
    return written;
  }

  /** Finds a partial from an earlier attempt or run, and the offset at which it can be resumed. */
  async #findResumable(mark: string): Promise<{ hash: string; offset: number } | undefined> {
    const { target, signal } = this.#run;
    const [hash] = (await this.#partials.takeOver(mark)) ?? [];
    if (hash === undefined) return undefined;
    const found = await target
      .stat(this.#partials.locate(hash), { signal, followLinks: true })
      .catch(ignoreErrors("NotFound", "PermissionDenied", "Unsupported"));
    const size = found?.type === "file" ? (found.size ?? 0) : 0;
    const offset = this.#mayResume && size <= (this.info.size ?? 0) ? (target.traits.soundBytes?.(size) ?? size) : 0;
    if (offset > 0) return { hash, offset };
    await this.#partials.discard(hash);
    return undefined;
  }

  /** Prevents a retry if a drop box may have taken the file although its reply was lost. It would get it twice. */
  async #checkNotDelivered(cause: unknown): Promise<void> {
    const { target, signal, policy } = this.#run;
    const isAllSent = this.#position === (this.info.size ?? this.#position);
    if (!policy.options.inPlace || !isAllSent || !hasCode(cause, "Connection", "Timeout")) return;
    const { location } = this.#run.targetOf(this.#action.pair);
    if (cause.url !== location.href) return;
    if (await gate.lookUp(target, location, signal).catch(ignoreErrors("PermissionDenied", "Unsupported"))) return;
    throw gate.unrepeatable(cause, `${cause.message}; the server may have taken the file, so it was not sent again`);
  }

  /** Stats the source before a retry. A changed source gets a new partial, so two versions are never spliced. */
  async #refreshSource(cause: unknown): Promise<void> {
    const { endpoint, location } = this.#run.sourceOf(this.#action.pair);
    const now = await endpoint
      .stat(location, { signal: this.#run.signal, followLinks: true })
      .catch(ignoreErrors("Unsupported"));
    if (!now) return;
    if (now.type !== "file") throw cause;
    // Keep the fields that the new stat lacks: without the size, the copy would go unchecked.
    const known = Object.entries(now).filter(([, value]) => value !== undefined);
    this.info = { ...this.info, ...(now.modified && { timePrecision: undefined }), ...Object.fromEntries(known) };
    if (now.sizeIsEstimate) this.info.size = undefined;
  }
}
