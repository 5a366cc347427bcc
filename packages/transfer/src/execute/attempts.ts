import {
  amendError,
  failureAt,
  fingerprint,
  gate,
  hasCode,
  ignoreErrors,
  isRefusal,
  randomHash,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import type { WriteAction } from "../decide/actions.ts";
import type { Run } from "../run.ts";
import type { Meter } from "../tally.ts";
import type { FilePartials } from "./partials.ts";
import { writerFor } from "./send.ts";
import { Split } from "./split/split.ts";

/** The attempts to copy one file, and the state that is carried from each to the next. */
export class FileAttempts {
  /** The source's stat at the latest attempt. */
  info: UrlInfo;
  /** How many bytes all the attempts have sent. */
  moved = 0;

  readonly #run: Run;
  readonly #action: WriteAction;
  readonly #meter: Meter;
  readonly #partials: FilePartials;
  #isStaged: boolean;
  /** The file is written under its own name, unasked, since the server refuses its partial. */
  #isFallback = false;
  /** An attempt has written under the file's own name, so what is there is ours to replace. */
  #hasTouchedName = false;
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
    const { target, signal, keepsPartials } = this.#run;
    const source = this.#run.sourceAt(pair.end);
    const backoff = (source.traits.local ? target : source).backoff(signal);
    const isRepeatable = !pair.known?.isStream && pair.source.type === "file" && pair.target?.type !== "other";
    let isStartedOver = false;
    const directory = { endpoint: target, location: this.#run.targetOf(pair).location.parent() };
    if (keepsPartials.has(directory.location.path)) {
      const message =
        "not sent, since a partial can be neither renamed nor removed there; the option inPlace needs none";
      throw failureAt(this.#run.targetOf(pair).location, new UrlError("PermissionDenied", message));
    }
    if (this.#isStaged && (await gate.refusesPartials(directory, signal))) await this.#fallBack();
    try {
      for (;;) {
        try {
          const written = await this.#attempt();
          if (this.#isFallback) gate.notePartialsRefused(directory);
          return written;
        } catch (error) {
          if (exclusive && hasCode(error, "AlreadyExists")) return undefined;
          if (!isRepeatable || gate.isUnrepeatable(error)) throw error;
          const refusal = this.#wasResumed ? undefined : gate.partialRefusalOf(error);
          if (refusal?.step === "write" && this.#partials.shorten()) continue;
          // The server has the whole file under the partial's name, and would get it twice.
          if (refusal?.leftover) keepsPartials.add(directory.location.path);
          else if (refusal && (await this.#fallBack())) continue;
          // The source may have changed since it was listed, or the server may refuse to resume. Start again, once.
          const needsRestart = hasCode(error, "Integrity") || (this.#wasResumed && isRefusal(error));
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
      throw this.#isFallback ? await this.#afterFallbackFailed(error) : error;
    }
  }

  /** Changes to a write in place, if that is sure to replace nothing. */
  async #fallBack(): Promise<boolean> {
    const { target, signal } = this.#run;
    const { pair, removesSource } = this.#action;
    // Two runs that both find a name free would mix their bytes, so a move needs an exclusive create.
    if (removesSource && !target.traits.putOptions?.includes("exclusive")) return false;
    if (pair.target || !(await gate.isSafeToCreate(target, this.#run.targetOf(pair).location, signal))) return false;
    this.#partials.forgetAll();
    [this.#isStaged, this.#isFallback] = [false, true];
    return true;
  }

  /** Removes the part of a file that a fallback left under its real name, and gives the error to report. */
  async #afterFallbackFailed(error: unknown): Promise<unknown> {
    const { target, signal } = this.#run;
    const { location } = this.#run.targetOf(this.#action.pair);
    // Where only the last answer was lost, the file may be whole.
    const isCut =
      this.#hasTouchedName && !(this.#position === this.info.size && hasCode(error, "Connection", "Timeout"));
    const unremoved = isCut && (await gate.discard(target, location, signal));
    const { message } = Object(error);
    if (unremoved && !hasCode(unremoved, "NotFound") && error instanceof UrlError)
      return amendError(error, { message: `${message}; a part of the file is left at ${location}` });
    const mayExist = hasCode(error, "Failed", "AlreadyExists") && !this.#hasTouchedName && error.url === location.href;
    if (!mayExist) return error;
    const advice = "a file that is there is replaced only with the option inPlace, and a directory needs a last slash";
    return amendError(error, { message: `${message} (on creating it; ${advice})` });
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
      stem: pair.known?.isStream ? undefined : partials.stem,
      isUnstarted: () => this.#position === 0,
      inPlace: run.policy.options.inPlace || this.#isFallback,
      durable: removesSource,
      exclusive: exclusive && !this.#hasTouchedName,
      createsOnly: this.#isFallback && !this.#hasTouchedName,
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
      this.#hasTouchedName ||= !this.#isStaged && position > 0;
      if (this.#isFallback)
        run.tally.warn(
          `${target.location.site} refuses a temporary name or its rename, so new files are written in place`,
        );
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
    if (!(policy.options.inPlace || this.#isFallback) || !isAllSent || !hasCode(cause, "Connection", "Timeout")) return;
    const { location } = this.#run.targetOf(this.#action.pair);
    if (cause.url !== location.href) return;
    if (await gate.lookUp(target, location, signal).catch(ignoreErrors("PermissionDenied", "Unsupported"))) return;
    throw gate.unrepeatable(cause, `${cause.message}; the server may have taken the file, so it was not sent again`);
  }

  /** Stats the source before a retry. A changed source gets a new partial, so two versions are never spliced. */
  async #refreshSource(cause: unknown): Promise<void> {
    const { known } = this.#action.pair;
    const { endpoint, location } = this.#run.sourceOf(this.#action.pair);
    const now = await endpoint
      .stat(location, { signal: this.#run.signal, followLinks: true })
      .catch((error: unknown) => {
        if (!isRefusal(error) && !(known?.isSourceMissing && hasCode(error, "NotFound"))) throw error;
        // With no sign of a change to go by, a resumed file could be made of two versions.
        this.#mayResume &&= hasCode(error, "Unsupported");
      });
    if (!now) return;
    if (now.type !== "file") throw cause;
    // Keep the fields that the new stat lacks: without the size, the copy would go unchecked.
    const fields = Object.entries(now).filter(([, value]) => value !== undefined);
    this.info = { ...this.info, ...(now.modified && { timePrecision: undefined }), ...Object.fromEntries(fields) };
    if (now.sizeIsEstimate) this.info.size = undefined;
  }
}
