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
  withTimeout,
} from "@urlop/core";
import { connectRedis, type RedisOptions } from "../redis/connect.ts";
import { QUEUE, Store } from "../redis/store.ts";
import { confine } from "./confine.ts";
import { TaskRunner } from "./task-runner.ts";

/** A dead worker's tasks are taken over once their locks have expired and BullMQ has checked: within 30 s. */
const LOCK_MS = 20_000;
const CHECK_MS = 5000;
/** How long Redis gets to take tasks back from a worker that is stopped. After that their locks run out. */
const HAND_BACK_MS = 400;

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
  const presence = await store.listen("workers", () => {});
  const running = new Set<Promise<unknown>>();
  const worker = new connection.bullmq.Worker(
    QUEUE.name,
    async ({ id = "", data, attemptsMade, stalledCounter }) => {
      const task = runner.run({ id, data, earlierRuns: attemptsMade + stalledCounter });
      running.add(task);
      const result = await task.finally(() => running.delete(task));
      for (const { message } of result?.failures ?? []) onMessage(`job ${id.split("-")[0]}: ${message}`);
    },
    {
      connection: connection.redis,
      prefix: QUEUE.prefix,
      concurrency,
      lockDuration: LOCK_MS,
      stalledInterval: CHECK_MS,
      maxStalledCount: 1000,
      runRetryDelay: 1000,
    },
  );
  worker.on("error", () => {});
  worker.on("failed", (_, error) => Object(error).code === "Stopped" || onMessage(connection.failure(error).message));
  let isDisconnected = false;
  connection.redis.on("reconnecting", () => {
    if (!isDisconnected) onMessage(`lost the queue at ${connection.url}; trying to reach it again`);
    isDisconnected = true;
  });
  connection.redis.on("ready", () => {
    isDisconnected = false;
    onMessage(`reached the queue at ${connection.url} again`);
  });

  let closing: Promise<void> | undefined;
  const stopping = new Promise<unknown>((resolve) => stopper.signal.addEventListener("abort", resolve));
  const close = (): Promise<void> => {
    closing ??= (async () => {
      presence.disconnect();
      const closed = worker.close();
      // BullMQ waits for Redis for ever, so without Redis only the work itself is waited for.
      const idle = async (): Promise<void> => {
        while (running.size > 0 && !stopper.signal.aborted) await Promise.race([Promise.allSettled(running), stopping]);
      };
      await idle();
      await withTimeout(
        closed.catch(() => {}),
        stopper.signal.aborted || isDisconnected ? HAND_BACK_MS : CHECK_MS,
      );
      await idle();
      void worker.disconnect().catch(() => {});
      await Promise.all([store.close(), registry.close()]);
    })();
    return closing;
  };
  const stop = (): Promise<void> => {
    stopper.abort(stopped());
    return close();
  };
  return { close, stop, [Symbol.asyncDispose]: close };
}
