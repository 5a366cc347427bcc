import { setTimeout as sleep } from "node:timers/promises";
import {
  type Endpoint,
  gate,
  hasCode,
  ignoreErrors,
  isRateLimited,
  relatedHash,
  Upload,
  type UrlInfo,
} from "@urlop/core";
import type { SourcePair } from "../../pair.ts";
import type { Run } from "../../run.ts";
import type { FilePartials } from "../partials.ts";
import { confirmSource } from "../send.ts";
import { runLanes } from "./lanes.ts";
import { RangePlan, type Span } from "./plan.ts";
import { readRecord, writeRecord } from "./record.ts";

const MIN_SIZE = 32 * 1024 * 1024;
/** The least round-trip time at which splitting pays. Below it, one connection's window does not limit the speed. */
const DISTANT_MS = 12;
/** The record is saved often at first, and then less often, since each save needs a flush. */
const FIRST_SAVE_MS = 150;
const SLOWEST_SAVE_MS = 2000;
const LAST_SAVE_LIMIT_MS = 3000;

/** The hashes in the names of a split file's two partials. */
type Hashes = [record: string, ranges: string];

/** The state from which an attempt at a split file starts. */
interface Start {
  hashes: Hashes;
  done: readonly Span[];
  /** The most ranges at once. */
  most: number;
}

/**
 * A large file that is moved in several ranges at once. Its partial has holes, so it is named differently from a plain
 * partial, and a second partial, the record, says which of its bytes are written.
 */
export class Split {
  readonly #run: Run;
  readonly #pair: SourcePair;
  readonly #info: UrlInfo & { size: number };
  readonly #partials: FilePartials;
  readonly #hashes: Record<"record" | "ranges", string>;
  readonly #plan: RangePlan;
  readonly #most: number;
  #saving: Promise<void> | undefined;

  private constructor(
    run: Run,
    pair: SourcePair,
    info: UrlInfo & { size: number },
    partials: FilePartials,
    start: Start,
  ) {
    this.#run = run;
    this.#pair = pair;
    this.#info = info;
    this.#partials = partials;
    this.#hashes = { record: start.hashes[0], ranges: start.hashes[1] };
    this.#plan = new RangePlan(info.size, start.done);
    this.#most = start.most;
  }

  /** Returns a Split if an earlier attempt left one, or if splitting pays. `mark` is the source's fingerprint. */
  static async consider(
    run: Run,
    pair: SourcePair,
    info: UrlInfo,
    mark: string,
    partials: FilePartials,
    mayResume: boolean,
  ): Promise<Split | undefined> {
    const [source, size] = [run.sourceAt(pair.end), info.size ?? 0];
    if (size < MIN_SIZE || !canSplit(run, source)) return undefined;
    const marks: Hashes = [relatedHash(mark, "record"), relatedHash(mark, "ranges")];
    const [most, earlier] = await Promise.all([
      pair.known?.download ? 1 : rangesFor(run, source),
      findResumable(run, partials, marks, mayResume ? size : 0),
    ]);
    if (most === 1 && !earlier) return undefined;
    const start = earlier ?? { hashes: partials.create(...marks), done: [] };
    return new Split(run, pair, { ...info, size }, partials, { ...start, most });
  }

  get bytesDone(): number {
    return this.#plan.bytesDone;
  }

  /** Writes the file. If an end turns out not to support ranges, it returns undefined and has changed nothing. */
  async write(writing: gate.WriteOptions, onProgress: (bytesDone: number) => void): Promise<gate.Written | undefined> {
    const { target, signal } = this.#run;
    const [partials, { record, ranges }] = [this.#partials, this.#hashes];
    const destination = { location: this.#run.targetOf(this.#pair).location, existing: this.#pair.target };
    try {
      const writer: gate.Writer = ({ permissions }) => this.#send(writing, permissions, onProgress);
      const written = await gate.writeFile(target, destination, writer, { ...writing, hash: ranges });
      await this.#saving;
      partials.forget(ranges);
      return written;
    } catch (error) {
      if (signal.aborted) throw error;
      await this.#saving;
      if (hasCode(error, "Unsupported") && this.bytesDone === 0) {
        this.#run.refusesRanges.add(this.#run.sourceAt(this.#pair.end));
        for (const hash of [record, ranges]) partials.forget(hash);
        return undefined;
      }
      await this.#save(AbortSignal.timeout(LAST_SAVE_LIMIT_MS)).catch(async (cause: unknown) => {
        if (hasCode(cause, "NotFound")) await partials.discard(record);
      });
      throw error;
    }
  }

  async #send(
    { durable }: gate.WriteOptions,
    permissions: number | undefined,
    onProgress: (bytesDone: number) => void,
  ): ReturnType<gate.Writer> {
    const [run, pair, info, plan] = [this.#run, this.#pair, this.#info, this.#plan];
    const ended = new AbortController();
    const keepRecord = async (): Promise<void> => {
      for (let wait = FIRST_SAVE_MS; ; wait = Math.min(wait * 1.1, SLOWEST_SAVE_MS)) {
        await sleep(wait, undefined, { signal: ended.signal });
        await this.#save(run.signal, ended.signal);
      }
    };
    try {
      await runLanes({
        run,
        pair,
        info,
        plan,
        partial: this.#partials.locate(this.#hashes.ranges),
        // Each lane opens the partial anew, so it has to stay writable until the last has.
        permissions: permissions === undefined ? undefined : permissions | 0o200,
        most: this.#most,
        onProgress: () => {
          // If the record cannot be saved, the only cost is that less can be resumed after a crash.
          if (!ended.signal.aborted) this.#saving ??= keepRecord().catch(() => {});
          onProgress(plan.bytesDone);
        },
      });
    } finally {
      ended.abort();
    }
    const isReadOnly = permissions !== undefined && !(permissions & 0o200);
    if (durable || isReadOnly) await this.#touch(run.signal, { durable, permissions });
    await confirmSource(run, pair, info, plan.bytesDone);
    return { size: info.size, receipt: undefined };
  }

  /** Saves the record. The data is flushed first, or after a power cut the record could list bytes that were lost. */
  async #save(signal: AbortSignal, unwanted?: AbortSignal): Promise<void> {
    const { written } = this.#plan;
    await this.#touch(unwanted ?? signal, { durable: true });
    await writeRecord(this.#run.target, this.#partials.locate(this.#hashes.record), written, signal);
  }

  /** Sends an empty put, only to flush the partial or set its mode. The offset keeps it from creating a file. */
  async #touch(signal: AbortSignal, request: { durable?: boolean; permissions?: number }): Promise<void> {
    const data = await new Upload("").open(signal);
    await this.#run.target.call("operationPut", this.#partials.locate(this.#hashes.ranges), {
      ...request,
      signal,
      data,
      offset: 1,
    });
  }
}

/** Finds an earlier attempt's split partial, if it has at most `most` bytes and its record lists some as written. */
async function findResumable(
  run: Run,
  partials: FilePartials,
  marks: Hashes,
  most: number,
): Promise<Omit<Start, "most"> | undefined> {
  const { target, signal } = run;
  const hashes = await partials.takeOver(...marks);
  if (!hashes) return undefined;
  const [record, ranges] = [partials.locate(hashes[0]), partials.locate(hashes[1])];
  const { size = 0 } = (await target.stat(ranges, { signal }).catch(ignoreErrors("NotFound"))) ?? {};
  const done = size > 0 && size <= most ? await readRecord(target, record, size, signal) : [];
  if (done.length > 0) return { hashes, done };
  for (const hash of hashes) await partials.discard(hash);
  return undefined;
}

/** Whether one end is local and the other remote, the source can read ranges, and the target can write them. */
function canSplit({ target, policy }: Run, source: Endpoint): boolean {
  return (
    !source.traits.local !== !target.traits.local &&
    !policy.options.growing &&
    source.traits.rangedReads === true &&
    target.traits.scatteredWrites === true &&
    source.hasExactSizes
  );
}

/** How many ranges at once would pay. */
async function rangesFor(run: Run, source: Endpoint): Promise<number> {
  const far = source.traits.local ? run.target : source;
  const { ranges, connections } = far.settings;
  const most = isRateLimited(far.settings) || run.refusesRanges.has(source) ? 1 : Math.min(ranges, connections);
  return most > 1 && (await far.isSlowerThan(DISTANT_MS, run.signal)) ? most : 1;
}

/** Opens the connections for a large upload's ranges early, since a login takes longer than the checks before it. */
export async function connectForUpload(run: Run, { end, source: { size = 0 } }: SourcePair): Promise<void> {
  const source = run.sourceAt(end);
  const isLargeUpload =
    size >= MIN_SIZE && source.traits.local && gate.isStaged(run.target, undefined, run.policy.options.inPlace);
  if (isLargeUpload && canSplit(run, source)) run.target.connectAhead(await rangesFor(run, source));
}
