import type { Redis } from "ioredis";
import type { Built } from "./built.ts";
import { replaced } from "./json.ts";
import { bytesOf, type NoiseFile, serveNoise } from "./noise.ts";
import { type RedisDump, restoreRedis } from "./redis-dump.ts";
import { describeTree, restoreTree, type Tree } from "./tree.ts";

/** A job that has not been finished: what Redis and its folder held. */
export interface StoredJob {
  id: string;
  noise?: NoiseFile;
  preserves?: boolean;
  /** The folder's `from`, which no job changes. */
  source: Tree;
  target: Tree;
  redis: RedisDump;
}

/** What a stored job showed, and what came of it. */
export interface JobOutcome {
  /** Its line in the list of jobs, before any worker ran. */
  listed: unknown;
  /** The code and URL of each failure that it had stored. */
  failures: unknown[];
  summary: unknown;
  /** The bytes that were read from its `noise`. */
  moved?: number;
  /** What the target then holds. */
  tree: Tree;
}

/** Where a job runs: a Redis, and the folder that `$ROOT` stands for. */
export interface Place {
  url: string;
  redis: Redis;
  root: string;
}

/** The part of a tree at and below one of its top entries. */
export function subtree(tree: Tree, top: string): Tree {
  return Object.fromEntries(Object.entries(tree).filter(([path]) => path.split("/")[0] === top));
}

/** Without `preserve`, modes depend on the umask, and the times of directories on the clock. */
function withoutUnpreserved(tree: Tree): Tree {
  const entries = Object.entries(tree).map(([path, entry]) => [
    path,
    "directory" in entry ? { directory: true } : { ...entry, mode: undefined },
  ]);
  return Object.fromEntries(entries);
}

/** Puts a stored job back into an empty Redis and folder, and has a worker finish it. One that had failed is retried. */
export async function finishJob(built: Built, stored: StoredJob, { url, redis, root }: Place): Promise<JobOutcome> {
  const { JobQueue, startWorker } = built.load("urlop/queue");
  const { id, noise } = stored;
  const bytes = noise && bytesOf(noise);
  restoreTree(root, { ...stored.source, ...stored.target }, bytes);
  await restoreRedis(redis, replaced(stored.redis, "$ROOT", root));

  const { registry, served } = noise ? serveNoise(built, noise) : {};
  const queue = new JobQueue(url);
  let worker: Awaited<ReturnType<typeof startWorker>> | undefined;
  try {
    const [listed] = await queue.list();
    const hasFailed = listed?.state === "failed";
    const failed = hasFailed ? await queue.follow(id).catch((error) => Object(error).summary) : undefined;
    const failures = (failed?.failures ?? []).map(({ code, url }: Record<string, string>) => ({ code, url }));
    worker = await startWorker(url, { roots: [root], registry });
    const summary = await (hasFailed ? queue.retry(id) : queue.follow(id));
    const tree = describeTree(`${root}/to`, bytes);
    const outcome = { listed, failures, summary, moved: served?.bytes };
    return replaced({ ...outcome, tree: stored.preserves ? tree : withoutUnpreserved(tree) }, root, "$ROOT");
  } finally {
    await Promise.all([queue.close(), worker?.stop()]);
  }
}
