import { setTimeout as sleep } from "node:timers/promises";
import { onAbort, Stopper, stopped, UrlError, unlessAborted, within } from "@urlop/core";
import { read, Spec, Task } from "../format.ts";
import { Claim } from "../redis/claim.ts";
import { isOutOfMemory } from "../redis/connect.ts";
import type { Counts } from "../redis/jobs.ts";
import { jobKey, type Store } from "../redis/store.ts";
import { type Means, perform, type Report, refused } from "./perform.ts";

const PULSE_MS = 500;
/** Shorter than BullMQ's lock, so that a worker that has lost Redis stops writing before another takes over. */
const SILENCE_LIMIT_MS = 15_000;
const MOST_RUNS = 50;
const KEPT_SPECS = 16;

/** A command that is given up on may still be carried out, which does no harm. */
function answered<T>(command: Promise<T>): Promise<T> {
  return within(command, SILENCE_LIMIT_MS, stopped()) as Promise<T>;
}

/** A task as BullMQ hands it over. */
export interface Delivery {
  id: string;
  data: unknown;
  /** How many runs it has had before. */
  earlierRuns: number;
}

/** Sees tasks through, from the claim to the commit. */
export class Attendant {
  readonly #store: Store;
  readonly #means: Pick<Means, "access" | "checkPath" | "signal">;
  readonly #specs = new Map<string, Spec>();

  constructor(store: Store, means: Pick<Means, "access" | "checkPath" | "signal">) {
    this.#store = store;
    this.#means = means;
  }

  /** Gives the report that it committed, if any. It throws where the task is to be run again. */
  async attend(delivery: Delivery): Promise<Report | undefined> {
    const claim = new Claim(this.#store, delivery.id);
    try {
      return await this.#see(claim, delivery);
    } catch (error) {
      // No task can be begun or ended now, so waiting would free nothing.
      if (isOutOfMemory(error)) await claim.failJob(this.#store.link.failure(error));
      throw error;
    }
  }

  async #see(claim: Claim, delivery: Delivery): Promise<Report | undefined> {
    const known = await answered(claim.begin());
    if (!known) return undefined;
    const stored =
      this.#specs.get(claim.jobId) ?? (await answered(this.#store.redis.hget(jobKey(claim.jobId), "spec")));

    const stopper = new Stopper();
    const { signal } = stopper;
    const unlisten = onAbort(this.#means.signal, () => stopper.abort(stopped()));
    let progress: Partial<Counts> = {};
    const onProgress = (counts: Partial<Counts>): void => {
      progress = counts;
    };
    const silence = setTimeout(() => stopper.abort(stopped()), SILENCE_LIMIT_MS);
    const pulse = async (): Promise<void> => {
      do await sleep(PULSE_MS, undefined, { signal });
      while ((await claim.pulse(progress)) && !signal.aborted && silence.refresh());
    };
    void pulse()
      .catch(() => {})
      .then(() => stopper.abort(stopped()));

    let report: Report;
    try {
      const work = this.#work(claim.jobId, stored, delivery, {
        ...this.#means,
        known,
        signal,
        onProgress,
        later: (kind) => claim.later(kind),
      });
      report = await unlessAborted(work.catch(refused), signal, PULSE_MS);
      signal.throwIfAborted();
    } finally {
      clearTimeout(silence);
      unlisten();
      stopper.abort(stopped());
    }
    if (!(await answered(claim.commit(report)))) throw new UrlError("Stopped", "another run holds the task");
    return report;
  }

  async #work(
    jobId: string,
    stored: Spec | string | null,
    { data, earlierRuns }: Delivery,
    means: Means,
  ): Promise<Report> {
    const spec = typeof stored === "object" && stored ? stored : read(Spec, stored, "the job");
    if (this.#specs.size >= KEPT_SPECS && !this.#specs.has(jobId)) this.#specs.clear();
    this.#specs.set(jobId, spec);
    const task = read(Task, data, "a task");
    if (task.job !== jobId) throw new UrlError("Parse", "a task in Redis is not valid, at job");
    if (earlierRuns >= MOST_RUNS)
      throw new UrlError(
        "Failed",
        `a task was begun ${MOST_RUNS} times, and never ended; the workers' messages may say why`,
      );
    const report = await perform(spec, task, means);
    // The run that was given up for dead may have woken, and have taken a partial from under this one.
    return earlierRuns > 0 && task.kind === "files" && report.failures.length > 0 && !report.isFatal
      ? perform(spec, task, means)
      : report;
  }
}
