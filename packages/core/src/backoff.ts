import { unlessAborted } from "./abort.ts";
import { UrlError } from "./error.ts";

const FIRST_DELAY_MS = 100;
const MAX_DELAY_MS = 5000;

/** The waits between the tries of one piece of work, which gets `retryFor` milliseconds without progress. */
export class Backoff {
  readonly #retryFor: number;
  readonly #signal: AbortSignal;
  readonly #onWait: (note: string) => void;
  #deadline = 0;
  #ceiling = 0;

  constructor(retryFor: number, signal: AbortSignal, onWait: (note: string) => void) {
    this.#retryFor = retryFor;
    this.#signal = signal;
    this.#onWait = onWait;
    this.reset();
  }

  /** Starts afresh, because the work has made progress. */
  reset(): void {
    this.#deadline = performance.now() + this.#retryFor;
    this.#ceiling = FIRST_DELAY_MS;
  }

  /** Waits before the next try, or throws the error if there is to be none. */
  async after(error: unknown): Promise<void> {
    const signal = this.#signal;
    signal.throwIfAborted();
    // Jitter keeps the connections that failed together from coming back together.
    const delay = this.#ceiling * (0.5 + Math.random() / 2) + (Object(error).retryAfter ?? 0);
    if (!(error instanceof UrlError && error.temporary) || performance.now() + delay > this.#deadline) throw error;
    this.#ceiling = Math.min(this.#ceiling * 2, MAX_DELAY_MS);
    this.#onWait(`${error.message}; trying again in ${Math.round(delay)} ms`);
    // Many files may wait on one signal, and Node warns of a leak when each adds a listener of its own.
    let timer: NodeJS.Timeout | undefined;
    const waited = new Promise((resolve) => {
      timer = setTimeout(resolve, delay);
    });
    await unlessAborted(waited, signal).finally(() => clearTimeout(timer));
  }

  /** As {@link after}, but gives `false` instead of throwing. */
  allowsRetry(error: unknown): Promise<boolean> {
    return this.after(error).then(
      () => true,
      () => this.#signal.throwIfAborted() ?? false,
    );
  }
}
