import { Semaphore } from "async-mutex";
import { unlessAborted } from "urlop/plugin";

/** Limits how many handles are open on the server at once. Waiting callers are served in order. */
export class HandleLimit {
  #limit: number;
  readonly #semaphore: Semaphore;

  constructor(limit: number) {
    this.#limit = limit;
    this.#semaphore = new Semaphore(limit);
  }

  /** Lowers the limit to `max`, and never raises it. Handles that are already open stay open. */
  lowerTo(max: number): void {
    const excess = Math.max(0, this.#limit - max);
    this.#limit -= excess;
    this.#semaphore.setValue(this.#semaphore.getValue() - excess);
  }

  /** Waits for a free slot. Call the returned function once the handle is closed. */
  acquire(signal: AbortSignal): Promise<() => void> {
    const granted = this.#semaphore.acquire().then(([, release]) => release);
    return unlessAborted(granted, signal).catch((error: unknown) => {
      // The semaphore cannot cancel a wait, so the slot is released as soon as it is granted.
      void granted.then((release) => release());
      throw error;
    });
  }
}
