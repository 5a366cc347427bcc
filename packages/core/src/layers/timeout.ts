import { onAbort } from "../abort.ts";
import { UrlError } from "../error.ts";
import type { Layer } from "../protocol.ts";
import { type AnyRequest, intercept, invoke, tapData } from "./intercept.ts";

/**
 * Aborts a request that makes no progress for `timeout`. The clock restarts with each chunk, entry or heartbeat,
 * and does not run while the protocol waits for a slow source or a slow consumer.
 */
export const timeoutLayer: Layer = (protocol, { settings: { timeout } }) => {
  if (timeout === 0) return protocol;
  return intercept(protocol, {
    async call(method, request) {
      const watch = new Watchdog(request, timeout);
      const data =
        request.data &&
        tapData(request.data, (source) => {
          watch.pause();
          return source.next().finally(() => watch.resume());
        });
      try {
        return await invoke(protocol, method, data ? { ...watch.request, data } : watch.request);
      } finally {
        watch.end();
      }
    },

    async *stream(method, request) {
      const watch = new Watchdog(request, timeout);
      try {
        for await (const value of invoke(protocol, method, watch.request)) {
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

class Watchdog {
  /** The request, with the signal and heartbeat of this watchdog. */
  readonly request: AnyRequest;
  readonly #unlisten: () => void;
  #timer: NodeJS.Timeout | undefined;
  #paused = false;

  constructor(request: AnyRequest, timeout: number) {
    const controller = new AbortController();
    this.request = { ...request, signal: controller.signal, heartbeat: () => void this.#timer?.refresh() };
    this.#unlisten = onAbort(request.signal, () => controller.abort(request.signal.reason));
    this.#timer = setTimeout(() => {
      if (this.#paused) return;
      const message = `timed out after ${timeout / 1000} s without progress; the timeout setting allows longer`;
      controller.abort(new UrlError("Timeout", message, { temporary: true }));
    }, timeout);
  }

  pause(): void {
    this.#paused = true;
    this.#timer?.unref();
  }

  resume(): void {
    this.#paused = false;
    this.#timer?.refresh().ref();
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#unlisten();
  }
}
