import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { toUrlError } from "@urlop/builtins/internal";
import type { Job, JobInfo, JobQueue, RedisOptions } from "@urlop/queue";
import { credentialProvider, netrcOfUser } from "../credentials.ts";
import { EXIT, exitCodeFor, UsageError } from "../exit.ts";
import { accessOptions, type Invocation } from "../invocation.ts";
import { showLog } from "../terminal/log.ts";
import { jsonLine, printable } from "../terminal/text.ts";
import { counted, formatBytes } from "../terminal/units.ts";
import { type FollowFlags, follow } from "./follow.ts";

export interface QueueFlags extends FollowFlags {
  queue: string;
  detach?: boolean;
}

async function redisOptions({ settings }: Invocation, url: string): Promise<RedisOptions> {
  const caFile = /^rediss:/i.test(url) ? (settings["tls.caFile"] as string | undefined) : undefined;
  const ca =
    caFile &&
    (await readFile(caFile).catch((error: unknown) =>
      Promise.reject(new UsageError(`cannot read ${caFile}: ${toUrlError(error).message}`)),
    ));
  return { ca, password: process.env.URLOP_QUEUE_PASSWORD || undefined };
}

async function withQueue(
  invocation: Invocation,
  url: string,
  work: (queue: JobQueue) => Promise<number>,
): Promise<number> {
  const { JobQueue } = await import("@urlop/queue");
  const queue = new JobQueue(url, await redisOptions(invocation, url));
  try {
    return await work(queue);
  } finally {
    await queue.close();
  }
}

/** Follows a job, or with `--detach` prints its id. Ctrl-C leaves it to the workers. */
async function followOrDetach(invocation: Invocation, queue: JobQueue, job: Job, flags: QueueFlags): Promise<number> {
  const { output, signal } = invocation;
  const { jobId } = job;
  if (flags.detach) {
    await job.detach();
    output.print(flags.json ? jsonLine({ id: jobId }) : jobId);
    if (!invocation.quiet && (await queue.workers()) === 0)
      output.warn(`no workers are running, so job ${jobId} waits; start one with urlop worker`);
    return EXIT.done;
  }
  const leave = (): unknown =>
    job.detach().then(
      () => output.warn(`job ${jobId} goes on; urlop jobs can follow or cancel it`),
      () => {},
    );
  signal.addEventListener("abort", leave);
  return follow(invocation, job, `job ${jobId}`, flags).finally(() => signal.removeEventListener("abort", leave));
}

/** Submits a copy or a sync. */
export function submit(invocation: Invocation, flags: QueueFlags, start: (queue: JobQueue) => Job): Promise<number> {
  const unused = Object.keys(invocation.settings).filter(
    (key) => key !== "tls.caFile" || !/^rediss:/i.test(flags.queue),
  );
  if (invocation.settings.proxy)
    throw new UsageError("a job would not go through the proxy; give --proxy to the workers");
  if (unused.length > 0)
    invocation.output.warn(`a job does not carry settings, so give ${unused.join(", ")} to the workers`);
  return withQueue(invocation, flags.queue, (queue) => followOrDetach(invocation, queue, start(queue), flags));
}

function jobLine({ id, state, type, from = [], to = "", dryRun, created, files, bytesDone, failed }: JobInfo): string {
  const [first = "", ...more] = from;
  const done = `${counted(files, "file")}, ${formatBytes(bytesDone)}${failed ? `, ${failed} failed` : ""}`;
  const ends = `${first}${more.length > 0 ? ` and ${more.length} more` : ""} -> ${to}`;
  return printable(
    `${id}  ${state.padEnd(9)}  ${created.toISOString().slice(0, 16)}Z  ${type ? `${type}${dryRun ? " --dry-run" : ""} ${ends}` : "in an unknown format"}  (${done})`,
  );
}

export function jobs(
  invocation: Invocation,
  action: string | undefined,
  id: string | undefined,
  flags: QueueFlags,
): Promise<number> {
  if (action !== undefined && (id === undefined || !["follow", "cancel", "retry"].includes(action)))
    throw new UsageError("jobs takes nothing, or follow, cancel or retry and a job's id; see urlop jobs --help");
  if (flags.detach && action !== "retry") throw new UsageError("here --detach goes only with retry");
  return withQueue(invocation, flags.queue, async (queue) => {
    if (id === undefined)
      for (const job of await queue.list()) invocation.output.print((flags.json ? jsonLine : jobLine)(job));
    else if (action === "cancel") await queue.cancel(id);
    else return followOrDetach(invocation, queue, action === "retry" ? queue.retry(id) : queue.follow(id), flags);
    return EXIT.done;
  });
}

export async function worker(
  invocation: Invocation,
  { queue, root, tasks }: { queue: string; root?: string[]; tasks?: number },
): Promise<number> {
  const { output, signal, quiet } = invocation;
  if (invocation.filters.length > 0) throw new UsageError("--include and --exclude go on the job, not on a worker");
  const draining = invocation.claimTermination();
  const { startWorker } = await import("@urlop/queue");
  // A worker runs unattended, so it never prompts.
  const registry = invocation.registry.createChild({
    prompt: async () => undefined,
    credentials: credentialProvider(netrcOfUser(output), async () => undefined),
  });
  const running = await startWorker(queue, {
    ...accessOptions(invocation),
    ...(await redisOptions(invocation, queue)),
    registry,
    roots: root,
    tasks,
    onMessage: (message) => output.warn(output.reword(message)),
    onLog: (entry) => showLog(invocation, entry),
  });
  if (!quiet) output.say("waiting for work");
  const interrupted = (signal.aborted ? Promise.resolve() : once(signal, "abort")).then(() => running.stop());
  const drained = draining.then(() => {
    if (!quiet) output.say("finishing the tasks in hand; a second signal hands them back");
    return running.close();
  });
  // The worker has said why it stopped.
  return Promise.race([interrupted, drained, running.finished]).then(() => EXIT.done, exitCodeFor);
}
