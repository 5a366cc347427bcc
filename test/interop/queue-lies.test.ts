import { startWorker } from "urlop/queue";
import { expect, it } from "vitest";
import { holdInvariant, RUNS } from "../support/lies/invariant.ts";
import { startRedis } from "./redis.ts";

it(
  "destroys nothing unasked on a server that lies, and succeeds only if the target is right, also when queued",
  async () => {
    const redis = await startRedis();
    const { succeeded, failed, met } = await holdInvariant(["copy", "sync"], RUNS, async (registry) => {
      const worker = await startWorker(redis.url, { registry, retryFor: 250 });
      return {
        start: ({ kind, from, to, options }) =>
          kind === "sync" ? redis.queue.sync(from[0], to, options) : redis.queue.copy(from, to, options),
        close: () => worker.close(),
      };
    });
    expect(Math.min(succeeded, failed)).toBeGreaterThan(RUNS / 20);
    expect(met.size).toBe(4);
  },
  RUNS * 2000,
);
