import { once } from "node:events";
import { Redis } from "ioredis";
import { JobQueue, startWorker, type WorkerOptions } from "urlop/queue";
import { onTestFinished } from "vitest";
import { startUrlop } from "../support/command.ts";
import { closedPort } from "../support/sockets.ts";
import { scratch } from "../support/trees.ts";
import { SERVERS } from "./install.ts";
import { daemon } from "./servers.ts";

/** Starts Debian's Redis on loopback with its append-only file, and a queue on it. Jobs may use `root`. */
export async function startRedis({ password = undefined as string, extra = [] as string[] } = {}) {
  const [folder, root, port] = [scratch(), scratch(), await closedPort()];
  const flags = [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--dir",
    folder,
    "--appendonly",
    "yes",
    "--save",
    "",
    "--requirepass",
    password ?? "",
  ];
  const start = () => daemon([`${SERVERS}/usr/bin/redis-server`, ...flags, ...extra], port);
  let running = await start();
  const url = `redis://${password ? `:${password}@` : ""}127.0.0.1:${port}`;
  const [queue, redis] = [new JobQueue(url), new Redis(url).on("error", () => {})];
  onTestFinished(() => queue.close().then(() => redis.disconnect()));
  return {
    url,
    port,
    folder,
    root,
    queue,
    redis,
    kill: () => running.kill(),
    async restart() {
      running = await start();
    },
    /** A worker in this process. */
    async worker(options: WorkerOptions = {}) {
      const worker = await startWorker(url, { roots: [root], ...options });
      onTestFinished(() => worker.stop());
      return worker;
    },
    /** A worker in a process of its own, once it is waiting for work. */
    async workerProcess(words: string[] = [], options = {}) {
      const started = startUrlop(["worker", "--queue", url, "--root", root, ...words], options);
      await once(started.child.stderr, "data");
      return started;
    },
  };
}
