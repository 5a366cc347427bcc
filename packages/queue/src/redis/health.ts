import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, UrlError, unlessAborted, withTimeout } from "@urlop/core";
import type { Store } from "./store.ts";

const PROBE_EVERY_MS = 1000;
/** A primary that has crashed or been cut off may leave its connections open, and never answer. */
const SILENCE_MS = 10_000;

/**
 * Asks Redis every second whether it takes writes, until `signal` aborts, and calls `report` with the reason if not.
 * It then has the store connect again, since the address may lead to a new primary by now. While Redis cannot be
 * reached at all, there is no report.
 */
export async function watchHealth(
  store: Store,
  signal: AbortSignal,
  report: (trouble: UrlError | undefined) => void,
): Promise<void> {
  const { connection, redis } = store;
  let probing: Promise<UrlError | undefined> | undefined;
  while (await sleep(PROBE_EVERY_MS, true, { signal }).catch(() => false)) {
    const { losses } = connection;
    const silent = new UrlError("Timeout", `no answer for ${SILENCE_MS / 1000} s`);
    // ioredis keeps a command until it can send it, so an unanswered probe is not joined by another.
    probing ??= connection.probe().finally(() => {
      probing = undefined;
    });
    const trouble = await withTimeout(unlessAborted(probing, signal), SILENCE_MS, silent).catch(() => silent);
    if (signal.aborted) return;
    if (trouble === silent && (redis.status !== "ready" || connection.losses !== losses)) continue;
    report(trouble && connection.failure(trouble));
    if (trouble && hasCode(trouble, "Connection", "Timeout") && !signal.aborted) store.reconnect();
  }
}
