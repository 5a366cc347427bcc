import { Backoff } from "../backoff.ts";
import type { Layer } from "../protocol/index.ts";
import { invoke, tapData, wrapRequests } from "./wrap.ts";

/** A second remove or rename may destroy what the first one left. Only the gate repeats them, after checking what happened. */
const UNSAFE_TO_REPEAT: readonly string[] = ["operationRemove", "operationRename"];

/**
 * Repeats a request that failed with a temporary error, for up to `retryFor`. Once data has been pulled or yielded
 * the request is never repeated, since a stream cannot be wound back.
 */
export const retryLayer: Layer = (protocol, { settings, log }) => {
  if (protocol.traits?.immediate) return protocol;
  const backoffFor = (signal: AbortSignal): Backoff =>
    new Backoff(settings.retryFor, signal, (note) => log("info", note));

  return wrapRequests(protocol, {
    async call(method, request) {
      const backoff = backoffFor(request.signal);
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
          if (pulled || UNSAFE_TO_REPEAT.includes(method)) throw error;
          await backoff.after(error);
        }
      }
    },

    async *stream(method, request) {
      const backoff = backoffFor(request.signal);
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
          await backoff.after(error);
        }
      }
    },
  });
};
