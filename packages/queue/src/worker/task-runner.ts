import { setTimeout as sleep } from "node:timers/promises";
import { onAbort, Stopper, stopped, UrlError, unlessAborted, withTimeout } from "@urlop/core";
import { read, Spec, Task } from "../format.ts";
import { Claim } from "../redis/claim.ts";
import { isOutOfMemory } from "../redis/connect.ts";
import type { Counts } from "../redis/jobs.ts";
import { jobKey, type Store } from "../redis/store.ts";
import { fatalResult, perform, type TaskContext, type TaskResult } from "./perform.ts";

const HEARTBEAT_MS = 500;
/** Shorter than BullMQ's lock, so that a worker that has lost Redis stops writing before another takes over. */
const SILENCE_LIMIT_MS = 15_000;
const MAX_RUNS = 50;
const KEPT_SPECS = 16;

/** Awaits a Redis command, and stops the task if no reply comes. Redis may still run the command, harmlessly. */
function withSilenceLimit<T>(command: Promise<T>): Promise<T> {
  return withTimeout(command, SILENCE_LIMIT_MS, stopped()) as Promise<T>;
}

/** A task as BullMQ hands it over. */
export interface Delivery {
  id: string;
  data: unknown;
  /** How many runs it has had before. */
  earlierRuns: number;
}

/** Runs tasks: it claims each, sends heartbeats while it works, and commits the result. */
export class TaskRunner {
  readonly #store: Store;
  readonly #context: Pick<TaskContext, "access" | "checkPath" | "signal">;
  readonly #specs = new Map<string, Spec>();

  constructor(store: Store, context: Pick<TaskContext, "access" | "checkPath" | "signal">) {
    this.#store = store;
    this.#context = context;
  }

  /** Runs one task, and returns the result that it committed, if any. It throws to have the task delivered again. */
  async run(delivery: Delivery): Promise<TaskResult | undefined> {
    const claim = new Claim(this.#store, delivery.id);
    try {
      return await this.#runClaimed(claim, delivery);
    } catch (error) {
      // While Redis is full no task can be claimed or committed, so waiting would free no memory.
      if (isOutOfMemory(error)) await claim.failJob(this.#store.connection.failure(error));
      throw error;
    }
  }

  async #runClaimed(claim: Claim, delivery: Delivery): Promise<TaskResult | undefined> {
    const findings = await withSilenceLimit(claim.begin());
    if (!findings) return undefined;
    const stored =
      this.#specs.get(claim.jobId) ?? (await withSilenceLimit(this.#store.redis.hget(jobKey(claim.jobId), "spec")));

    const stopper = new Stopper();
    const { signal } = stopper;
    const unlisten = onAbort(this.#context.signal, () => stopper.abort(stopped()));
    let progress: Partial<Counts> = {};
    const onProgress = (counts: Partial<Counts>): void => {
      progress = counts;
    };
    const silence = setTimeout(() => stopper.abort(stopped()), SILENCE_LIMIT_MS);
    const heartbeat = async (): Promise<void> => {
      do await sleep(HEARTBEAT_MS, undefined, { signal });
      while ((await claim.heartbeat(progress)) && !signal.aborted && silence.refresh());
    };
    void heartbeat()
      .catch(() => {})
      .then(() => stopper.abort(stopped()));

    let result: TaskResult;
    try {
      const work = this.#work(claim.jobId, stored, delivery, {
        ...this.#context,
        findings,
        isRerun: delivery.earlierRuns > 0,
        signal,
        onProgress,
        deferred: (kind) => claim.deferred(kind),
      });
      result = await unlessAborted(work.catch(fatalResult), signal, HEARTBEAT_MS);
      signal.throwIfAborted();
    } finally {
      clearTimeout(silence);
      unlisten();
      stopper.abort(stopped());
    }
    if (!(await withSilenceLimit(claim.commit(result)))) throw new UrlError("Stopped", "another run holds the task");
    return result;
  }

  async #work(
    jobId: string,
    stored: Spec | string | null,
    { data, earlierRuns }: Delivery,
    context: TaskContext,
  ): Promise<TaskResult> {
    const spec = typeof stored === "object" && stored ? stored : read(Spec, stored, "the job");
    if (this.#specs.size >= KEPT_SPECS && !this.#specs.has(jobId)) this.#specs.clear();
    this.#specs.set(jobId, spec);
    const task = read(Task, data, "a task");
    if (task.job !== jobId) throw new UrlError("Parse", "a task in Redis is not valid, at job");
    if (earlierRuns >= MAX_RUNS)
      throw new UrlError(
        "Failed",
        `a task was begun ${MAX_RUNS} times, and never ended; the workers' messages may say why`,
      );
    const result = await perform(spec, task, context);
    // An earlier run that was presumed dead may have woken up and renamed this run's partial, so try once more.
    return earlierRuns > 0 && task.kind === "files" && result.failures.length > 0 && !result.isFatal
      ? perform(spec, task, context)
      : result;
  }
}
