import { onAbort } from "./abort.ts";

/** Lets a limited number in at once, and the rest in the order that they came. */
export class Semaphore {
  limit: number;
  #held = 0;
  readonly #waiting = new Set<() => void>();

  constructor(limit: number) {
    this.limit = limit;
  }

  /** How many are in. */
  get held(): number {
    return this.#held;
  }

  /** Waits for a place, and gives the function that gives it up. */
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
