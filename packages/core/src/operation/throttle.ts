/** A little over a tenth of a second, since timers can fire early. */
const INTERVAL_MS = 105;

/** Passes on the newest value at most ten times a second. Values in between are dropped, not replayed. */
export class Throttle<T> {
  readonly #emit: (value: T) => void;
  #held: T | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(emit: (value: T) => void) {
    this.#emit = emit;
  }

  push(value: T): void {
    this.#held = value;
    if (!this.#timer) this.#tick();
  }

  /** Passes on the value held back, if there is one, and stops the clock. */
  end(): void {
    clearTimeout(this.#timer);
    this.#release();
  }

  #tick(): void {
    this.#timer = this.#held === undefined ? undefined : setTimeout(() => this.#tick(), INTERVAL_MS);
    this.#release();
  }

  #release(): void {
    const value = this.#held;
    this.#held = undefined;
    if (value !== undefined) this.#emit(value);
  }
}
