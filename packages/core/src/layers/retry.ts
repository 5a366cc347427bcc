import { setTimeout as sleep } from "node:timers/promises";
import { UrlError } from "../error.ts";
import type { Layer } from "../protocol.ts";
import { intercept, invoke, tapData } from "./intercept.ts";

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 5000;

/**
 * Repeats a request that failed with a temporary error, for up to `retryFor`. Once data has been pulled or yielded
 * the request is never repeated, since a stream cannot be wound back.
 */
export const retryLayer: Layer = (protocol, { settings, log }) => {
  /** Gives the function that waits before the next try, or throws the error if there is to be none. */
  function backOff(signal: AbortSignal): (error: unknown) => Promise<void> {
    const deadline = performance.now() + settings.retryFor;
    let ceiling = FIRST_DELAY_MS;
    return async (error) => {
      signal.throwIfAborted();
      // Jitter keeps the connections that failed together from coming back together.
      const delay = ceiling * (0.5 + Math.random() / 2);
      if (!(error instanceof UrlError && error.temporary) || performance.now() + delay > deadline) throw error;
      ceiling = Math.min(ceiling * 2, LONGEST_DELAY_MS);
      log("info", `${error.message}; trying again in ${Math.round(delay)} ms`);
      await sleep(delay, undefined, { signal }).catch(() => signal.throwIfAborted());
    };
  }

  return intercept(protocol, {
    async call(method, request) {
      const pause = backOff(request.signal);
      let pulled = false;
      const data =
        request.data &&
        tapData(request.data, (source) => {
          pulled = true;
          return source.next();
        });
      for (;;) {
        try {
          return await invoke(protocol, method, data ? { ...request, data } : request);
        } catch (error) {
          if (pulled) throw error;
          await pause(error);
        }
      }
    },

    async *stream(method, request) {
      const pause = backOff(request.signal);
      let yielded = false;
      for (;;) {
        try {
          for await (const value of invoke(protocol, method, request)) {
            yielded = true;
            yield value;
          }
          return;
        } catch (error) {
          if (yielded) throw error;
          await pause(error);
        }
      }
    },
  });
};
