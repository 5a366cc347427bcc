import { deepStrictEqual } from "node:assert";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Built } from "./built.ts";
import { finishJob, type JobOutcome, type Place, type StoredJob, subtree } from "./finish-job.ts";
import type { JobPlan } from "./job-plans.ts";
import { replaced } from "./json.ts";
import { bytesOf, serveNoise } from "./noise.ts";
import { dumpRedis } from "./redis-dump.ts";
import { withRedis } from "./redis-server.ts";
import { describeTree, restoreTree, type Tree } from "./tree.ts";
import { until } from "./until.ts";

const CUT_AT = 192 * 1024;
const MAX_TASKS = 50;

/** One job at each of its stops. The release finishes it from every stop with the same `tree`. */
export interface CapturedJob extends Omit<StoredJob, "target" | "redis"> {
  tree: Tree;
  stops: Record<string, Pick<StoredJob, "target" | "redis"> & { outcome: Omit<JobOutcome, "tree"> }>;
}

/** Has a worker do one task, or break it off in the middle of the plan's `noise`. It gives the stop that the job is at. */
async function runOneTask(built: Built, plan: JobPlan, { url, redis, root }: Place, id: string): Promise<string> {
  const { defaultRegistry, UrlError } = built.load("urlop");
  const { registry = defaultRegistry.createChild(), served } = plan.noise
    ? serveNoise(built, plan.noise, { stallAfter: CUT_AT })
    : {};
  let isClosed = false;
  // The first protocol is made once a task has begun, and a worker that is closed finishes the task in hand.
  registry.use((protocol, { url: { protocol: scheme } }) => {
    void starting.then(async (worker) => {
      await worker.close();
      isClosed = true;
    });
    const { operationGet } = protocol;
    if (scheme !== "file:" || !operationGet) return protocol;
    return {
      ...protocol,
      async *operationGet(request) {
        if (request.path.endsWith(`/${plan.unreadable}`)) throw new UrlError("PermissionDenied", "permission denied");
        yield* operationGet(request);
      },
    };
  });
  const starting = built.load("urlop/queue").startWorker(url, { roots: [root], registry, tasks: 1 });
  const isCut = (): boolean =>
    served?.bytes === CUT_AT &&
    Object.values(describeTree(root, plan.noise && bytesOf(plan.noise))).some((entry) => Object(entry).size === CUT_AT);
  // A last step with nothing to do makes no protocol, so a job can end without the worker being closed.
  await until("the end of a task", () => isClosed || isCut() || hasFailed(redis, id));
  await (await starting).stop();
  return isCut() ? "cut" : phaseOf(redis, id);
}

async function hasFailed(redis: Redis, id: string): Promise<boolean> {
  return (await redis.hget(`urlop:job:${id}`, "state")) === "failed";
}

/** `failed`, or the kinds of the job's pending tasks. */
async function phaseOf(redis: Redis, id: string): Promise<string> {
  if (await hasFailed(redis, id)) return "failed";
  const kinds = await Promise.all((await redis.keys(`urlop:tasks:${id}-*`)).map((key) => redis.hget(key, "name")));
  return [...new Set(kinds)].sort().join(" and ");
}

/** Has a release work on a job a task at a time, captures it at each stop, and notes how the release finishes each. */
export function captureJob(built: Built, plan: JobPlan, scratch: string): Promise<CapturedJob> {
  const folder = (): string => mkdtempSync(join(scratch, "job-"));
  return withRedis(async (url, redis) => {
    const { noise, preserves } = plan;
    const root = folder();
    restoreTree(root, plan.tree);
    const queue = new (built.load("urlop/queue").JobQueue)(url);
    const job = plan.submit(queue, root);
    await job.detach();
    await queue.close();

    const shared = { id: job.jobId, noise, preserves, source: subtree(describeTree(root), "from") };
    const states = new Map<string, Pick<StoredJob, "target" | "redis">>();
    const tasks = new Queue("tasks", { connection: redis, prefix: "urlop", skipMetasUpdate: true });
    let [phase, count] = ["start", 0];
    for (const stop of plan.stops) {
      while (phase !== stop) {
        if (phase === "" || ++count > MAX_TASKS) throw new Error(`the job ${plan.name} never came to ${stop}`);
        phase = await runOneTask(built, plan, { url, redis, root }, job.jobId);
      }
      // A task that was handed back is due a second later. Left so, it would wait on a machine whose clock is behind.
      await tasks.promoteJobs();
      const target = subtree(describeTree(root, noise && bytesOf(noise)), "to");
      states.set(stop, { target, redis: replaced(await dumpRedis(redis), root, "$ROOT") });
    }
    await tasks.close();

    const stops: CapturedJob["stops"] = {};
    let first: Tree | undefined;
    for (const [stop, state] of states) {
      await redis.flushdb();
      const { tree, ...outcome } = await finishJob(built, { ...shared, ...state }, { url, redis, root: folder() });
      first ??= tree;
      deepStrictEqual(tree, first);
      stops[stop] = { ...state, outcome };
    }
    return { ...shared, tree: first ?? {}, stops };
  });
}
