import {
  type AccessOptions,
  defaultRegistry,
  isRateLimited,
  Location,
  type LogEntry,
  readSetting,
  Stopper,
  settingsIn,
  stopped,
  UrlError,
  withTimeout,
} from "@urlop/core";
import { connectRedis, isLasting, type RedisOptions } from "../redis/connect.ts";
import { assertCommandsAllowed } from "../redis/permissions.ts";
import { QUEUE, Store, TASK_OPTIONS } from "../redis/store.ts";
import { confine } from "./confine.ts";
import { TaskRunner } from "./task-runner.ts";
import { reportTroubles } from "./troubles.ts";

/** A dead worker's tasks are taken over once their locks have expired and BullMQ has checked: within 30 s. */
const LOCK_MS = 20_000;
const CHECK_MS = 5000;
/** How long Redis gets to take tasks back from a worker that is stopped. After that their locks run out. */
const HAND_BACK_MS = 400;

/** How long a worker waits at its start for a Redis that has taken the connection. */
const JOIN_MS = 30_000;
/** For this long a refused login is not tried for other jobs, since a dozen of them in a row could lock its account. */
const REFUSAL_KEPT_MS = 60_000;

/** The options of {@link startWorker}. The registry and the settings give it its protocols, logins and limits. */
export interface WorkerOptions extends AccessOptions, RedisOptions {
  /** The local directories that jobs may read and write. With none, every `file:` path is refused. */
  roots?: readonly string[];
  /** How many tasks it works on at once. The default is 4, or 1 under a rate limit, where more would only keep work from others. */
  tasks?: number;
  /** Called for each failure in a job, and for trouble with Redis. */
  onMessage?(message: string): void;
  /** Called for each log entry of the worker's connections. */
  onLog?(entry: LogEntry): void;
}

/** A running worker. */
export interface QueueWorker extends AsyncDisposable {
  /** Takes no more tasks, finishes those that it has, and disconnects. */
  close(): Promise<void>;
  /** Breaks off its tasks, hands them back for another worker, and disconnects. */
  stop(): Promise<void>;
  /** Resolves once it has disconnected. It rejects with the reason if it stopped by itself, because it could not work. */
  readonly finished: Promise<void>;
}

/** Checks that a worker can work here, and has it counted among the workers. */
async function join(store: Store): Promise<{ disconnect(): void }> {
  const trouble = await store.connection.probe();
  if (trouble && !isLasting(trouble)) throw trouble;
  await assertCommandsAllowed(store);
  return store.listen("workers", () => {});
}

/** Connects to a queue, and works on its jobs until it is closed. */
export async function startWorker(url: string | URL, options: WorkerOptions = {}): Promise<QueueWorker> {
  const { roots = [], onMessage = () => {}, onLog } = options;
  const registry = (options.registry ?? defaultRegistry).createChild();
  const access = { ...settingsIn(options), registry };
  const isLimited = isRateLimited(
    registry.settingsFor(new Location({ scheme: "", host: "" }, "/"), settingsIn(options)),
  );
  const concurrency = readSetting("tasks", "count", options.tasks ?? (isLimited ? 1 : 4)) as number;
  const checkPath = confine(registry, roots);
  if (onLog) registry.log$.subscribe(onLog);

  const store = new Store(await connectRedis(url, options));
  const { connection } = store;
  const stopper = new Stopper();
  const runner = new TaskRunner(store, { access, checkPath, signal: stopper.signal });
  const late = new UrlError("Timeout", `no answer for ${JOIN_MS / 1000} s; it may still be loading its data`);
  const presence = await withTimeout(join(store), JOIN_MS, late).catch(async (error: unknown) => {
    await store.close();
    throw connection.failure(error);
  });
  const running = new Set<Promise<unknown>>();
  const lossesAtStart = new WeakMap<object, number>();
  const refusedJobs = new Set<string>();
  registry.keepRefusalsFor(REFUSAL_KEPT_MS);
  const worker = new connection.bullmq.Worker(
    QUEUE.name,
    async (job) => {
      const { id = "", data, attemptsMade, stalledCounter } = job;
      const jobId = id.split("-")[0] as string;
      lossesAtStart.set(job, connection.losses);
      // Whoever retries a job has asked for its login to be tried again.
      if (data?.kind === "start" && refusedJobs.delete(jobId)) registry.keepRefusalsFor(REFUSAL_KEPT_MS);
      const task = runner.run({ id, data, earlierRuns: attemptsMade + stalledCounter });
      running.add(task);
      const result = await task.finally(() => running.delete(task));
      for (const { code, message } of result?.failures ?? []) {
        if (code === "LoginIncorrect" && !refusedJobs.has(jobId)) {
          refusedJobs.add(jobId);
          setTimeout(() => refusedJobs.delete(jobId), REFUSAL_KEPT_MS).unref();
        }
        onMessage(`job ${jobId}: ${message}`);
      }
    },
    {
      connection: connection.redis,
      prefix: QUEUE.prefix,
      concurrency,
      lockDuration: LOCK_MS,
      stalledInterval: CHECK_MS,
      maxStalledCount: 1000,
      runRetryDelay: 1000,
      skipVersionCheck: !connection.hasInfo,
    },
  );
  // A failover may lose a task's commit, and yet BullMQ takes the task for done. If the commit was kept, this does nothing.
  worker.on("completed", (job) => {
    if (lossesAtStart.get(job) !== connection.losses)
      store.tasks.add(job.name, job.data, { ...TASK_OPTIONS, jobId: job.id }).catch(() => {});
  });

  const watching = new AbortController();
  let closing: Promise<void> | undefined;
  let reason: UrlError | undefined;
  let onClosed = (): void => {};
  const finished = new Promise<void>((resolve, reject) => {
    onClosed = () => (reason ? reject(reason) : resolve());
  });
  finished.catch(() => {});
  const stopping = new Promise<unknown>((resolve) => stopper.signal.addEventListener("abort", resolve));
  const close = (): Promise<void> => {
    closing ??= (async () => {
      watching.abort();
      presence?.disconnect();
      const closed = worker.close();
      // BullMQ waits for Redis for ever, so without Redis only the work itself is waited for.
      const idle = async (): Promise<void> => {
        while (running.size > 0 && !stopper.signal.aborted) await Promise.race([Promise.allSettled(running), stopping]);
      };
      await idle();
      await withTimeout(
        closed.catch(() => {}),
        stopper.signal.aborted || connection.redis.status !== "ready" ? HAND_BACK_MS : CHECK_MS,
      );
      await idle();
      void worker.disconnect().catch(() => {});
      await Promise.all([store.close(), registry.close()]);
    })().finally(() => onClosed());
    return closing;
  };
  const stop = (): Promise<void> => {
    stopper.abort(stopped());
    return close();
  };
  reportTroubles(store, worker, watching.signal, onMessage, (error) => {
    reason = error;
    if (!options.onMessage) process.emitWarning(`a worker has stopped: ${error.message}`);
    onMessage(`${error.message}; this worker stops`);
    stop().catch(() => {});
  });
  return { close, stop, finished, [Symbol.asyncDispose]: close };
}
