// What a worker does to a task.
import type { UrlError, UrlInfo } from "@urlop/core";
import * as v from "valibot";
import { LAST_STEPS, LATER, type LaterKind, type ReadLater, read, type StoredTask, VERSION } from "../format.ts";
import type { Report } from "../worker/perform.ts";
import type { Step } from "../worker/steps.ts";
import type { Counts } from "./jobs.ts";
import { jobKey, randomId, type Store, TASK_OPTIONS } from "./store.ts";

/** A job's first listings go ahead of older jobs' later ones, so that a small job does not wait for a large one to end. */
const YOUNG_LISTINGS = 1000;
const DEEPEST = 1000;
const MOST_NOTES = 1000;
const ADD_AT_ONCE = 500;

/** The tasks that a task gave rise to. Each one's id is the stem and its place. */
interface Outbox {
  stem: string;
  tasks: StoredTask[];
}

/** One run of a task. The latest run holds it, so a worker that was given up for dead cannot report on it. */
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

  /** Takes the task, and gives what its job knows so far. It gives nothing if the task is over, or its job is. */
  async begin(): Promise<Step["known"] | undefined> {
    const [isOpen, ...rest] = await this.#run<[number, ...(string | null)[]]>("begin");
    if (!isOpen) return void (await this.#pass(rest[0] ?? "", YOUNG_LISTINGS));
    const [failed, sourceEmpty, target] = rest;
    return {
      hasFailed: Number(failed) > 0,
      isSourceEmpty: Boolean(sourceEmpty),
      target: (target || undefined) as UrlInfo["type"],
    };
  }

  /** Notes progress, and says whether this run still holds the task. */
  async pulse(progress: Partial<Counts>): Promise<boolean> {
    return (await this.#run("pulse", JSON.stringify(progress))) === 1;
  }

  /** What the job's tasks left for the end. */
  async later<Kind extends LaterKind>(kind: Kind): Promise<ReadLater<Kind>[]> {
    const lists = await this.#store.redis.lrange(`${jobKey(this.jobId)}:${kind}`, 0, -1);
    return lists.flatMap((list) => read(v.array(LATER[kind]), list, `the list of ${kind}`) as ReadLater<Kind>[]);
  }

  /** Adds the results to the job, and queues the successors. It says `false`, and does neither, if another run holds the task. */
  async commit({ counts, facts, successors, later, failures, warnings, events, isFatal }: Report): Promise<boolean> {
    const stem = `${this.jobId}-${this.#token}-`;
    const outbox = (tasks: StoredTask[]): string => JSON.stringify({ stem, tasks } satisfies Outbox);
    const lists = [
      ...Object.entries(later).flatMap(([kind, entries]) =>
        entries.length > 0 ? [[kind, JSON.stringify(entries)]] : [],
      ),
      ...failures
        .slice(0, MOST_NOTES)
        .map(({ code, message, url, detail }) => ["failures", JSON.stringify({ code, message, url, detail })]),
      ...warnings.slice(0, MOST_NOTES).map((message) => ["warnings", message]),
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
      outbox([{ version: VERSION, job: this.jobId, kind: LAST_STEPS[0] }]),
      this.#store.channel(this.jobId),
      events.length > 0 ? JSON.stringify(events) : "",
      lists.map(([, text]) => text),
    );
    await this.#pass(passed, listings);
    return isHeld === 1;
  }

  /** Ends the whole job, whoever holds its tasks. */
  async failJob({ code, message }: UrlError): Promise<void> {
    await this.#store.run("fail", this.jobId, JSON.stringify({ code, message }));
  }

  /** Queues what is in the outbox. BullMQ ignores an id that it has, and a worker drops a task that is over. */
  async #pass(text: string, listings: number): Promise<void> {
    if (text === "") return;
    const { stem, tasks } = JSON.parse(text) as Outbox;
    // Files have no priority, which puts them first, and deep directories come next. So the walk runs only just ahead
    // of the copying, and Redis never holds the whole tree.
    const priorityOf = (task: StoredTask): number | undefined =>
      task.kind !== "directory"
        ? undefined
        : Math.max(1, (listings < YOUNG_LISTINGS ? 1 : 2) * DEEPEST - task.batch.depth);
    const jobs = tasks.map((data, at) => ({
      name: data.kind,
      data,
      opts: { ...TASK_OPTIONS, jobId: stem + at, priority: priorityOf(data) },
    }));
    for (let at = 0; at < jobs.length; at += ADD_AT_ONCE)
      await this.#store.tasks.addBulk(jobs.slice(at, at + ADD_AT_ONCE));
    await this.#store.redis.hdel(`${jobKey(this.jobId)}:outbox`, this.#taskId);
  }

  #run<T>(script: "begin" | "pulse" | "commit", ...words: (string | string[])[]): Promise<T> {
    return this.#store.run(script, this.jobId, this.#taskId, this.#token, ...words);
  }
}
