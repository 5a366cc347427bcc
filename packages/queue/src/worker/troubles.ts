import { amendError, type UrlError } from "@urlop/core";
import type { Worker } from "bullmq";
import { isLasting } from "../redis/connect.ts";
import { watchHealth } from "../redis/health.ts";
import type { Store } from "../redis/store.ts";

/** How long Redis may go on refusing a worker, as during a failover, before the worker gives up. */
const PATIENCE_MS = 30_000;
/** A trouble that has not come again for this long is over. BullMQ's slowest round takes 5 s. */
const QUIET_MS = 12_000;

/**
 * Until `signal` aborts, says what keeps a worker from working, once for each cause. It calls `giveUp` for a cause that
 * cannot pass, or does not.
 */
export function reportTroubles(
  store: Store,
  worker: Worker,
  signal: AbortSignal,
  say: (message: string) => void,
  giveUp: (error: UrlError) => void,
): void {
  const { redis, url, failure } = store.connection;
  const current = new Map<string, { since: number; last: number }>();
  let isLost = false;

  function note(error: UrlError): void {
    if (signal.aborted) return;
    const [{ message }, now] = [error, performance.now()];
    for (const [each, { last }] of current) if (now - last > QUIET_MS) current.delete(each);
    const known = current.get(message);
    const since = known?.since ?? now;
    current.set(message, { since, last: now });
    // Redis comes back once it can be reached or has memory to spare, however long that takes.
    const mayPass = error.code === "Timeout" || error.code === "LimitExceeded";
    if (isLasting(error)) giveUp(error);
    else if (!known) say(`${message}; trying again`);
    else if (!mayPass && now - since >= PATIENCE_MS)
      giveUp(amendError(error, { message: `${message}; gave up after ${PATIENCE_MS / 1000} s` }));
  }

  // BullMQ also passes on the errors of sockets, which ioredis mends, and its own about locks that have run out.
  worker.on("error", (error) => error.name === "ReplyError" && note(failure(error)));
  worker.on("failed", (_, error) => {
    if (error.name === "ReplyError") note(failure(error));
    else if (Object(error).code !== "Stopped") say(failure(error).message);
  });
  worker.waitUntilReady().catch((error: unknown) => signal.aborted || giveUp(failure(error)));
  redis.on("reconnecting", () => {
    if (!isLost && !signal.aborted) say(`lost the queue at ${url}; trying to reach it again`);
    isLost = true;
  });
  void watchHealth(store, signal, (trouble) => {
    if (trouble) return note(trouble);
    if (!isLost) return;
    isLost = false;
    current.clear();
    say(`reached the queue at ${url} again`);
  });
}
