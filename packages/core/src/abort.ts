import { UrlError } from "./error.ts";

const LISTENERS = Symbol("listeners");
type Listened = AbortSignal & { [LISTENERS]?: Set<() => void> };

/** An `AbortController` for short work: its signal is far cheaper for {@link onAbort} to listen to. */
export class Stopper {
  readonly #controller = new AbortController();
  readonly #listeners = new Set<() => void>();
  readonly signal: AbortSignal = this.#controller.signal;

  constructor() {
    (this.signal as Listened)[LISTENERS] = this.#listeners;
  }

  abort(reason: unknown): void {
    if (this.signal.aborted) return;
    this.#controller.abort(reason);
    for (const each of this.#listeners) each();
  }
}

const foreign = new WeakMap<AbortSignal, { listeners: Set<() => void>; relay(): void }>();

/** Our listeners share one event listener on the signal, since Node warns of a leak when it has eleven. */
function listenToForeign(signal: AbortSignal, listener: () => void): () => void {
  const shared = foreign.get(signal) ?? {
    listeners: new Set<() => void>(),
    relay: (): void => {
      for (const each of listeners) each();
    },
  };
  foreign.set(signal, shared);
  const { listeners, relay } = shared;
  if (listeners.size === 0) signal.addEventListener("abort", relay);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    // On Deno, the timer of `AbortSignal.timeout` holds the process for as long as the signal has a listener.
    if (listeners.size === 0) signal.removeEventListener("abort", relay);
  };
}

/** Calls `listener` when `signal` aborts, at once if it has, and returns the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  if (!signal || signal.aborted) return () => {};
  const own = (signal as Listened)[LISTENERS]?.add(listener);
  return own ? () => void own.delete(listener) : listenToForeign(signal, listener);
}

/** Waits for `work`, but rejects with the signal's reason once that has aborted and `graceMs` more have passed. The work goes on. */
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
