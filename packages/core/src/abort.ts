import { UrlError } from "./error.ts";

const listeners = new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `listener` when `signal` aborts, at once if it has, and returns the function that stops listening.
 * All listeners share one of the signal's own, since Node warns of a leak at eleven.
 */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  if (!signal || signal.aborted) return () => {};
  const set = listeners.get(signal) ?? new Set();
  if (!listeners.has(signal)) {
    listeners.set(signal, set);
    signal.addEventListener("abort", () => {
      for (const each of set) each();
    });
  }
  set.add(listener);
  return () => void set.delete(listener);
}

/** Rejects with the signal's reason if it aborts, and `graceMs` more pass, before `work` settles. */
export function unlessAborted<T>(work: T | PromiseLike<T>, signal: AbortSignal, graceMs = 0): Promise<T> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const unlisten = onAbort(signal, () => {
      if (graceMs) timer = setTimeout(reject, graceMs, signal.reason);
      else reject(signal.reason);
    });
    const settling =
      <V>(settle: (value: V) => void) =>
      (value: V) => {
        unlisten();
        clearTimeout(timer);
        settle(value);
      };
    Promise.resolve(work).then(settling(resolve), settling(reject));
  });
}

/** The error of work that was ended on purpose. */
export function stopped(cause?: unknown): UrlError {
  return new UrlError("Stopped", "stopped before it finished", { cause });
}
