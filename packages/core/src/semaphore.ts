import { onAbort } from "./abort.ts";

/** A counting semaphore. Waiters are served in order, and can be aborted. */
export class Semaphore {
  limit: number;
  #held = 0;
  readonly #waiting = new Set<() => void>();

  constructor(limit: number) {
    this.limit = limit;
  }

  /** How many permits are held. */
  get held(): number {
    return this.#held;
  }

  /** Waits for a permit, and returns the function that releases it. */
  acquire(signal?: AbortSignal): Promise<() => void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const enter = (): void => {
        unlisten();
        this.#held++;
        resolve(() => {
          this.#held--;
          this.#admit();
        });
      };
      const unlisten = onAbort(signal, () => {
        this.#waiting.delete(enter);
        reject(signal?.reason);
      });
      this.#waiting.add(enter);
      this.#admit();
    });
  }

  async run<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const release = await this.acquire(signal);
    try {
      return await work();
    } finally {
      release();
    }
  }

  #admit(): void {
    for (const enter of this.#waiting) {
      if (this.#held >= this.limit) return;
      this.#waiting.delete(enter);
      enter();
    }
  }
}
