// The Redis operations with which a worker claims a task and commits its result.
import type { UrlError, UrlInfo } from "@urlop/core";
import { FIRST_OF_LAST_STEPS, type Findings } from "@urlop/transfer/engine";
import * as v from "valibot";
import { DEFERRED, type DeferredKind, type ReadDeferred, read, type StoredTask, VERSION } from "../format.ts";
import type { TaskResult } from "../worker/perform.ts";
import type { Counts } from "./jobs.ts";
import { jobKey, randomId, type Store, TASK_OPTIONS } from "./store.ts";

/** A job's first listings go before older jobs' later ones, so that a small job does not wait for a large one. */
const PRIORITY_LISTINGS = 1000;
const DEEPEST = 1000;
const MAX_NOTES = 1000;
const ADD_AT_ONCE = 500;

/** The successors of a task. The id of each is the stem followed by its index. */
interface Outbox {
  stem: string;
  tasks: StoredTask[];
}

/** One run's claim on a task. Only the latest claim is valid, so a worker that was presumed dead cannot commit. */
export class Claim {
  readonly jobId: string;
  readonly #store: Store;
  readonly #taskId: string;
  readonly #token = randomId();

  constructor(store: Store, taskId: string) {
    this.jobId = taskId.split("-")[0] as string;
    this.#store = store;
    this.#taskId = taskId;
  }

  /** Claims the task, and returns the job's findings so far. Undefined means that the task or its job has ended. */
  async begin(): Promise<Findings | undefined> {
    const [isOpen, ...rest] = await this.#run<[number, ...(string | null)[]]>("begin");
    if (!isOpen) return void (await this.#enqueueOutbox(rest[0] ?? "", PRIORITY_LISTINGS));
    const [failed, sourceEmpty, target, created] = rest;
    return {
      startedAt: Number(created) || undefined,
      hasFailed: Number(failed) > 0,
      isSourceEmpty: Boolean(sourceEmpty),
      target: (target || undefined) as UrlInfo["type"],
    };
  }

  /** Stores the run's progress, and returns whether this claim is still valid. */
  async heartbeat(progress: Partial<Counts>): Promise<boolean> {
    return (await this.#run("heartbeat", JSON.stringify(progress))) === 1;
  }

  /** Reads one list of the work that the job's tasks deferred. */
  async deferred<Kind extends DeferredKind>(kind: Kind): Promise<ReadDeferred<Kind>[]> {
    const lists = await this.#store.redis.lrange(`${jobKey(this.jobId)}:${kind}`, 0, -1);
    return lists.flatMap((list) => read(v.array(DEFERRED[kind]), list, `the list of ${kind}`) as ReadDeferred<Kind>[]);
  }

  /** Adds the result to the job, and queues the successors. If another run has the claim, it only returns false. */
  async commit({
    counts,
    facts,
    successors,
    deferred,
    failures,
    warnings,
    events,
    isFatal,
  }: TaskResult): Promise<boolean> {
    const stem = `${this.jobId}-${this.#token}-`;
    const outbox = (tasks: StoredTask[]): string => JSON.stringify({ stem, tasks } satisfies Outbox);
    const lists = [
      ...Object.entries(deferred).flatMap(([kind, entries]) =>
        entries.length > 0 ? [[kind, JSON.stringify(entries)]] : [],
      ),
      ...failures
        .slice(0, MAX_NOTES)
        .map(({ code, message, url, detail }) => ["failures", JSON.stringify({ code, message, url, detail })]),
      ...warnings.slice(0, MAX_NOTES).map((message) => ["warnings", message]),
    ] as [string, string][];
    // Lua would round a large number, so each goes as text.
    const changes = Object.entries(counts).flatMap(([name, count]) => (count ? [[name, `${count}`]] : []));
    const [isHeld, passed = "", listings = 0] = await this.#run<[number, string?, number?]>(
      "commit",
      JSON.stringify({
        counts: Object.fromEntries(changes),
        facts,
        lists: lists.map(([name]) => name),
        successors: successors.length,
        stem,
        isFatal,
      }),
      outbox(successors),
      outbox([{ version: VERSION, job: this.jobId, kind: FIRST_OF_LAST_STEPS }]),
      this.#store.channel(this.jobId),
      events.length > 0 ? JSON.stringify(events) : "",
      lists.map(([, text]) => text),
    );
    await this.#enqueueOutbox(passed, listings);
    return isHeld === 1;
  }

  /** Ends the whole job, whoever holds its tasks. */
  async failJob({ code, message }: UrlError): Promise<void> {
    await this.#store.run("fail", this.jobId, JSON.stringify({ code, message }));
  }

  /** Queues the outbox. That is safe to repeat: BullMQ ignores a known id, and a worker drops a finished task. */
  async #enqueueOutbox(text: string, listings: number): Promise<void> {
    if (text === "") return;
    const { stem, tasks } = JSON.parse(text) as Outbox;
    // Files have no priority, which puts them first, and deep directories come next. So the walk runs only just ahead
    // of the copying, and Redis never holds the whole tree.
    const priorityOf = (task: StoredTask): number | undefined =>
      task.kind !== "directory"
        ? undefined
        : Math.max(1, (listings < PRIORITY_LISTINGS ? 1 : 2) * DEEPEST - task.batch.depth);
    const { connection, tasks: queue, redis } = this.#store;
    // This is not addBulk, whose pipeline ioredis never sends again if the connection is lost halfway through it.
    const add = (data: StoredTask, at: number): Promise<unknown> =>
      queue.add(data.kind, data, { ...TASK_OPTIONS, jobId: stem + at, priority: priorityOf(data) });
    // A failover in between may have lost the tasks, and still have emptied the outbox.
    for (let losses = -1; losses !== connection.losses; ) {
      ({ losses } = connection);
      for (let from = 0; from < tasks.length; from += ADD_AT_ONCE)
        await Promise.all(tasks.slice(from, from + ADD_AT_ONCE).map((data, at) => add(data, from + at)));
      await redis.hdel(`${jobKey(this.jobId)}:outbox`, this.#taskId);
    }
  }

  #run<T>(script: "begin" | "heartbeat" | "commit", ...words: (string | string[])[]): Promise<T> {
    return this.#store.run(script, this.jobId, this.#taskId, this.#token, ...words);
  }
}
