import type { Layer } from "../protocol/index.ts";
import { Watchdog } from "../watchdog.ts";
import { invoke, tapData, wrapRequests } from "./wrap.ts";

/**
 * Aborts a request that makes no progress for `timeout`. The clock restarts with each chunk, entry or heartbeat,
 * and does not run while the protocol waits for a slow source or a slow consumer.
 */
export const timeoutLayer: Layer = (protocol, { settings: { timeout } }) => {
  // Even with no time-out each request gets a signal of its own, so that listeners never pile up on one.
  if (protocol.traits?.immediate) return protocol;
  return wrapRequests(protocol, {
    async call(method, request) {
      const watch = new Watchdog(request.signal, timeout);
      const data =
        request.data &&
        tapData(request.data, (source) => {
          watch.pause();
          return source.next().finally(() => watch.resume());
        });
      try {
        return await invoke(protocol, method, { ...request, ...watch.controls, ...(data && { data }) });
      } finally {
        watch.end();
      }
    },

    async *stream(method, request) {
      const watch = new Watchdog(request.signal, timeout);
      try {
        for await (const value of invoke(protocol, method, { ...request, ...watch.controls })) {
          watch.pause();
          try {
            yield value;
          } finally {
            watch.resume();
          }
        }
      } finally {
        watch.end();
      }
    },
  });
};
