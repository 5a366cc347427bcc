// The Redis operations with which a submitter opens, cancels and reads jobs.
import { UrlError, type UrlErrorCode } from "@urlop/core";
import { type Spec, VERSION } from "../format.ts";
import { INDEX, jobKey, noSuchJob, randomId, type Store, TASK_OPTIONS } from "./store.ts";

/** The first task is delayed while its job is stored. If the submitter dies meanwhile, it starts after this long. */
const HOLD_MS = 10_000;

export const COUNTS = [
  "files",
  "bytes",
  "directories",
  "unchanged",
  "skipped",
  "deleted",
  "failed",
  "bytesDone",
  "bytesResumed",
  "filesDone",
  "bytesPlanned",
  "filesPlanned",
  "unsized",
  "walks",
] as const;
export type Counts = Record<(typeof COUNTS)[number], number>;
export type JobState = "waiting" | "running" | "done" | "failed" | "cancelled";

/** A job at one moment. The counts include what running tasks have done so far. */
export interface JobSnapshot {
  state: JobState;
  created: Date;
  finished: Date | undefined;
  counts: Counts;
  failures: UrlError[];
  warnings: string[];
}

/** The bytes that a job has to move, once all its listing is done. */
export function bytesTotalIn({ walks, unsized, bytesPlanned, bytesDone }: Counts): number | undefined {
  return walks === 0 && unsized === 0 ? Math.max(bytesPlanned, bytesDone) : undefined;
}

/** Stores a new job and queues its first task. Without a spec, it restarts the existing job. */
export async function openJob(store: Store, id: string, spec?: Spec): Promise<void> {
  const jobId = `${id}-${randomId()}`;
  const task = { version: VERSION, job: id, kind: "start" } as const;
  const held = await store.tasks.add("start", task, { ...TASK_OPTIONS, jobId, delay: HOLD_MS });
  const obstacle = await store.run<string | null>("open", id, id, jobId, spec ? JSON.stringify(spec) : "");
  if (obstacle) {
    await held.remove().catch(() => {});
    throw obstacle === "missing"
      ? noSuchJob(id)
      : new UrlError("Failed", `job ${id} is ${obstacle}; only one that failed or was cancelled can be retried`);
  }
  // If storing the job took longer than the delay, a worker has dropped the task, so it is added again.
  await held.promote().catch(() => store.tasks.add("start", task, { ...TASK_OPTIONS, jobId }));
}

/** Cancels a job, and returns its previous state. Running tasks end at their next heartbeat. */
export async function cancelJob(store: Store, id: string): Promise<JobState> {
  const [state, tasks] = await store.run<[JobState | "missing", string[]]>("cancel", id);
  if (state === "missing") throw noSuchJob(id);
  for (let at = 0; at < tasks.length; at += 500)
    await Promise.all(tasks.slice(at, at + 500).map((task) => store.tasks.remove(task)));
  return state;
}

/** Reads a job's state and counts, with its failures and warnings from the given indexes on. */
export async function readJob(
  store: Store,
  id: string,
  failuresFrom: number,
  warningsFrom: number,
): Promise<JobSnapshot | undefined> {
  type Answer = [(string | null)[], string[], string[], string[]];
  const fields = ["state", "created", "finished", ...COUNTS];
  const [[state, created, finished, ...values], live, failures, warnings] = await store.run<Answer>(
    "look",
    id,
    failuresFrom,
    warningsFrom,
    fields,
  );
  if (!state) return undefined;
  const counts = Object.fromEntries(COUNTS.map((name, at) => [name, Number(values[at])])) as Counts;
  for (const progress of live) {
    for (const [name, count] of Object.entries<number>(JSON.parse(progress))) counts[name as keyof Counts] += count;
  }
  return {
    state: state as JobState,
    created: new Date(Number(created)),
    finished: finished ? new Date(Number(finished)) : undefined,
    counts,
    failures: failures.map((text) => {
      const { code, message, url, detail } = JSON.parse(text) as Record<"message" | "url" | "detail", string> & {
        code: UrlErrorCode;
      };
      return new UrlError(code, message, { url, detail });
    }),
    warnings,
  };
}

/** The ids of the jobs, oldest first. Those that have expired are dropped from the index. */
export async function jobIds(store: Store): Promise<string[]> {
  const ids = await store.redis.zrange(INDEX, "0", "-1");
  const exist = await Promise.all(ids.map((id) => store.redis.exists(jobKey(id))));
  const expired = ids.filter((_, at) => !exist[at]);
  if (expired.length > 0) await store.redis.zrem(INDEX, expired);
  return ids.filter((_, at) => exist[at]);
}

/** How many workers are connected. Each subscribes to the `workers` channel, so Redis can count them. */
export async function workerCount(store: Store): Promise<number> {
  return Number((await store.redis.pubsub("NUMSUB", store.channel("workers")))[1]);
}
