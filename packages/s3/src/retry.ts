import { setTimeout as sleep } from "node:timers/promises";
import { UrlError, withHeartbeat } from "urlop/plugin";
import type { RequestControls } from "./handler.ts";
import type { S3Context } from "./manifest.ts";

/**
 * Retries a step's temporary errors for up to `retryFor`. The framework cannot repeat a put whose data has been
 * consumed.
 */
export async function retrying<T>(
  step: () => Promise<T>,
  controls: RequestControls,
  { settings, log }: S3Context,
): Promise<T> {
  const { signal } = controls;
  let deadline: number | undefined;
  for (let failures = 0; ; failures++) {
    try {
      return await step();
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof UrlError && error.temporary)) throw error;
      deadline ??= performance.now() + settings.retryFor;
      // The wait is 50 to 100 ms at first, doubling up to 5 s. Jitter keeps parts that failed together from retrying
      // together.
      const wait = Math.min(50 * 2 ** failures, 2500) * (1 + Math.random()) + (error.retryAfter ?? 0);
      if (performance.now() + wait > deadline) throw error;
      log("info", `${error.message}; trying again in ${Math.round(wait)} ms`);
      await withHeartbeat(sleep(wait, undefined, { signal }), controls).catch(() => signal.throwIfAborted());
    }
  }
}
