import { setTimeout as sleep } from "node:timers/promises";
import {
  discard,
  type Endpoint,
  hasCode,
  ignoring,
  isRateLimited,
  type Location,
  partialName,
  relatedHash,
  Upload,
  type UrlInfo,
  type WriteOptions,
  type Writer,
  writeFile,
} from "@urlop/core";
import type { Item } from "../item.ts";
import type { Run } from "../run.ts";
import { confirmSource } from "../send.ts";
import { runLanes } from "./lanes.ts";
import { Plan } from "./plan.ts";
import { readRecord, writeRecord } from "./record.ts";

const LEAST_SIZE = 32 * 1024 * 1024;
/** Nearer than this, one connection's window is not what holds a transfer back. */
const DISTANT_MS = 12;
/** The record is kept up often at first, and less often as the flushes begin to cost. */
const FIRST_SAVE_MS = 150;
const SLOWEST_SAVE_MS = 2000;
const LAST_SAVE_LIMIT_MS = 3000;

/**
 * A large file that is moved in several ranges at once. Its partial has holes, so it has a name of its own that is
 * never taken for a plain partial's, and a second partial records which of its bytes are there.
 */
export class Split {
  readonly #run: Run;
  readonly #item: Item;
  readonly #info: UrlInfo & { size: number };
  readonly #hash: string;
  readonly #partial: Location;
  readonly #record: Location;
  #plan: Plan;
  #most = 1;
  #saving: Promise<void> | undefined;

  private constructor(run: Run, item: Item, info: UrlInfo & { size: number }, mark: string) {
    const beside = (hash: string): Location => item.to.parent().resolve(partialName(item.to.name, hash));
    this.#run = run;
    this.#item = item;
    this.#info = info;
    this.#hash = relatedHash(mark, "ranges");
    this.#partial = beside(this.#hash);
    this.#record = beside(relatedHash(mark, "record"));
    this.#plan = new Plan(info.size, []);
  }

  /** Gives one if an earlier try has left a split partial, or if splitting would pay. `mark` is the source's fingerprint. */
  static async consider(
    run: Run,
    item: Item,
    { size = 0, ...info }: UrlInfo,
    mark: string,
    { isRetry, mayResume }: { isRetry: boolean; mayResume: boolean },
  ): Promise<Split | undefined> {
    if (size < LEAST_SIZE || !(await canSplit(run, item.source))) return undefined;
    const split = new Split(run, item, { ...info, size }, mark);
    const isListed = item.partials?.some(({ name }) => split.names.includes(name)) ?? true;
    const [most] = await Promise.all([rangesFor(run, item.source), (isListed || isRetry) && split.#takeUp(mayResume)]);
    split.#most = most;
    return most > 1 || split.bytesDone > 0 ? split : undefined;
  }

  /** The names of its two partials. */
  get names(): string[] {
    return [this.#record.name, this.#partial.name];
  }

  get bytesDone(): number {
    return this.#plan.bytesDone;
  }

  /** Writes the file. It returns `false`, with nothing changed, if an end turns out not to take ranges. */
  async write(writing: WriteOptions, onProgress: (bytesDone: number) => void): Promise<boolean> {
    const { target, signal } = this.#run;
    const destination = { location: this.#item.to, existing: this.#item.existing };
    try {
      const writer: Writer = (_, permissions) => this.#send(writing, permissions, onProgress);
      await writeFile(target, destination, writer, { ...writing, hash: this.#hash });
    } catch (error) {
      if (signal.aborted) throw error;
      await this.#saving;
      if (hasCode(error, "Unsupported") && this.bytesDone === 0) {
        this.#run.refusesRanges.add(this.#item.source);
        return false;
      }
      const limit = AbortSignal.timeout(LAST_SAVE_LIMIT_MS);
      await this.#save(limit).catch(async (cause: unknown) => {
        if (hasCode(cause, "NotFound")) await discard(target, this.#record, signal);
      });
      throw error;
    }
    await this.#saving;
    await discard(target, this.#record, signal);
    return true;
  }

  async #send(
    { durable }: WriteOptions,
    permissions: number | undefined,
    onProgress: (bytesDone: number) => void,
  ): ReturnType<Writer> {
    const [run, item, info, plan] = [this.#run, this.#item, this.#info, this.#plan];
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
        item,
        info,
        plan,
        partial: this.#partial,
        // Each lane opens the partial anew, so it has to stay writable until the last has.
        permissions: permissions === undefined ? undefined : permissions | 0o200,
        most: this.#most,
        onProgress: () => {
          // A record that cannot be kept only means that a crash costs more.
          if (!ended.signal.aborted) this.#saving ??= keepRecord().catch(() => {});
          onProgress(plan.bytesDone);
        },
      });
    } finally {
      ended.abort();
    }
    const isReadOnly = permissions !== undefined && !(permissions & 0o200);
    if (durable || isReadOnly) await this.#touch(run.signal, { durable, permissions });
    await confirmSource(run, item, info, plan.bytesDone);
    return { size: info.size, receipt: undefined };
  }

  /** The bytes are flushed before the record vouches for them, or a power cut could leave it claiming a hole. */
  async #save(signal: AbortSignal, unwanted?: AbortSignal): Promise<void> {
    const { sound } = this.#plan;
    await this.#touch(unwanted ?? signal, { durable: true });
    await writeRecord(this.#run.target, this.#record, sound, signal);
  }

  /** A put of no bytes, for the sake of what a put does at its end. Its offset keeps it from creating a file. */
  async #touch(signal: AbortSignal, request: { durable?: boolean; permissions?: number }): Promise<void> {
    const data = await new Upload("").open(signal);
    await this.#run.target.call("operationPut", this.#partial, { ...request, signal, data, offset: 1 });
  }

  async #takeUp(mayResume: boolean): Promise<void> {
    const { target, signal } = this.#run;
    const look = (location: Location): Promise<UrlInfo | undefined> =>
      target.stat(location, { signal }).catch(ignoring("NotFound"));
    const [record, partial] = await Promise.all([look(this.#record), look(this.#partial)]);
    const size = partial?.type === "file" ? (partial.size ?? 0) : 0;
    if (mayResume && record?.type === "file" && size <= this.#info.size) {
      this.#plan = new Plan(this.#info.size, await readRecord(target, this.#record, size, signal));
      if (this.bytesDone > 0) return;
    }
    // The record goes first: left alone, it would vouch for the holes of the next partial.
    if (record) await target.call("operationRemove", this.#record, { signal, type: record.type });
    if (partial) await target.call("operationRemove", this.#partial, { signal, type: partial.type });
  }
}

/** Whether the file goes between the local disk and a host, and both could do their half. */
async function canSplit({ target, signal, options }: Run, source: Endpoint): Promise<boolean> {
  const ends = [source, target];
  return (
    ends.filter(({ location }) => location.origin.scheme === "file").length === 1 &&
    !options.growing &&
    (await source.protocol(signal)).traits?.rangedReads === true &&
    (await target.protocol(signal)).traits?.scatteredWrites === true &&
    (await source.hasExactSizes(signal))
  );
}

/** How many ranges at once would pay. */
async function rangesFor(run: Run, source: Endpoint): Promise<number> {
  const far = source.location.origin.scheme === "file" ? run.target : source;
  const { ranges, connections } = far.settings;
  const most = isRateLimited(far.settings) || run.refusesRanges.has(source) ? 1 : Math.min(ranges, connections);
  return most > 1 && (await far.isSlowerThan(DISTANT_MS, run.signal)) ? most : 1;
}

/** Logs in for a new file's ranges now, since that takes longer than the checks that come before its first byte. */
export async function connectForUpload(run: Run, source: Endpoint, { size = 0 }: UrlInfo): Promise<void> {
  const isLargeUpload = size >= LEAST_SIZE && source.location.origin.scheme === "file";
  if (isLargeUpload && (await canSplit(run, source))) run.target.connectAhead(await rangesFor(run, source));
}
