import { randomBytes } from "node:crypto";
import { UrlError } from "@urlop/core";
import type { JobsOptions, Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { StoredTask } from "../format.ts";
import type { RedisConnection } from "./connect.ts";
import { SCRIPTS } from "./scripts.ts";

/** BullMQ's keys start with `urlop:tasks:`. */
export const QUEUE = { name: "tasks", prefix: "urlop" };
export const INDEX = "urlop:jobs";

/** A task leaves BullMQ once its results are in its job. Until then it is tried again, and the worker counts the tries. */
export const TASK_OPTIONS: JobsOptions = {
  removeOnComplete: true,
  removeOnFail: true,
  attempts: 1000,
  backoff: 1000,
  stackTraceLimit: 0,
};

export const jobKey = (id: string): string => `urlop:job:${id}`;
export const randomId = (): string => randomBytes(6).toString("hex");

/** The error for an id that no job has. */
export function noSuchJob(id: string): UrlError {
  return new UrlError("NotFound", `there is no job ${id}`);
}

function drop(client: Redis): void {
  if (client.status === "ready") client.stream.destroy();
}

/** The jobs in one Redis database, and the BullMQ queue of their tasks. */
export class Store {
  readonly connection: RedisConnection;
  readonly redis: Redis;
  readonly tasks: Queue<StoredTask>;
  readonly #listeners = new Set<Redis>();

  constructor(connection: RedisConnection) {
    this.connection = connection;
    this.redis = connection.redis;
    for (const [name, lua] of Object.entries(SCRIPTS))
      connection.redis.defineCommand(`urlop_${name}`, { lua, numberOfKeys: 1 });
    this.tasks = new connection.bullmq.Queue(QUEUE.name, {
      connection: connection.redis,
      prefix: QUEUE.prefix,
      skipVersionCheck: !connection.hasInfo,
      streams: { events: { maxLen: 10 } },
    });
    this.tasks.on("error", () => {});
    // A replica serves a subscriber without complaint, so nothing else would move those to the new primary.
    this.redis.on("ready", () => {
      for (const listener of this.#listeners) drop(listener);
    });
  }

  /** Drops the connections, which then are made again. Unanswered commands are sent again. */
  reconnect(): void {
    drop(this.redis);
  }

  /** The full name of a channel. Redis shares channels between its databases, so the name includes the database. */
  channel(name: string): string {
    return `urlop:${this.redis.options.db}:${name}`;
  }

  run<T>(script: keyof typeof SCRIPTS, id: string, ...words: (string | number | string[])[]): Promise<T> {
    const commands = this.redis as unknown as Record<string, (...words: unknown[]) => Promise<T>>;
    return commands[`urlop_${script}`]?.(jobKey(id), ...words) as Promise<T>;
  }

  /** Opens another connection, and subscribes it to a channel. */
  async listen(name: string, onMessage: (text: string) => void): Promise<Redis> {
    const listener = this.redis
      .duplicate()
      .on("error", () => {})
      .on("message", (_, text) => onMessage(text));
    this.#listeners.add(listener.once("end", () => this.#listeners.delete(listener)));
    await listener.subscribe(this.channel(name));
    return listener;
  }

  async close(): Promise<void> {
    for (const client of [this.redis, ...this.#listeners]) client.disconnect();
    await this.tasks.close();
  }
}
