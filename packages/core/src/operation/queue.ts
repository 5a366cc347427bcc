import type { OperationState } from "./operation.ts";

/** What a queue needs of an operation. */
export interface Queued {
  readonly state: OperationState;
  readonly finished: Promise<void>;
  run(): Promise<void>;
  halt(cause?: unknown, after?: Promise<unknown>): void;
}

/** Starts operations in the order they were added, a few at a time, and never in the tick that added them. */
export class OperationQueue<Item extends Queued> {
  readonly #concurrency: number;
  readonly #running = new Set<Item>();
  #waiting: Item[] = [];
  #head = 0;
  #scheduled = false;
  #tail: Promise<unknown> = Promise.resolve();

  constructor(concurrency: number) {
    this.#concurrency = concurrency;
  }

  get running(): Item[] {
    return [...this.#running].filter(({ state }) => state === "inProgress");
  }

  get pending(): Item[] {
    return this.#waiting.slice(this.#head).filter(({ state }) => state === "waiting");
  }

  get hasPending(): boolean {
    for (let at = this.#head; at < this.#waiting.length; at++) if (this.#waiting[at]?.state === "waiting") return true;
    return false;
  }

  add(item: Item): void {
    this.#waiting.push(item);
    this.#tail = this.#tail.then(() => item.finished);
    this.#schedule();
  }

  /** Resolves when every operation that has been added so far has finished. */
  settled(): Promise<unknown> {
    return this.#tail;
  }

  /** Drops what has not begun. */
  clear(after?: Promise<unknown>): void {
    for (const item of this.pending) item.halt(undefined, after);
  }

  /** Ends what is running, and drops the rest. */
  stop(): void {
    const running = [...this.#running];
    this.clear(Promise.all(running.map(({ finished }) => finished)));
    for (const item of running) item.halt();
  }

  #schedule(): void {
    if (this.#scheduled || this.#head === this.#waiting.length || this.#running.size >= this.#concurrency) return;
    this.#scheduled = true;
    setImmediate(() => this.#startDue());
  }

  #startDue(): void {
    this.#scheduled = false;
    // An operation that a subscriber adds during this loop waits for the next turn.
    const end = this.#waiting.length;
    while (this.#head < end && this.#running.size < this.#concurrency) {
      const item = this.#waiting[this.#head++];
      if (item?.state !== "waiting") continue;
      this.#running.add(item);
      void item.run().then(() => {
        this.#running.delete(item);
        this.#schedule();
      });
    }
    if (this.#head * 2 >= this.#waiting.length) {
      this.#waiting = this.#waiting.slice(this.#head);
      this.#head = 0;
    }
  }
}
