/** A little over a tenth of a second, since timers can fire early. */
const INTERVAL_MS = 105;

/** Passes on the newest value at most ten times a second. Values in between are dropped, not replayed. */
export class Throttle<T> {
  readonly #emit: (value: T) => void;
  #held: T | undefined;
  #releasedAt = Number.NEGATIVE_INFINITY;
  #timer: NodeJS.Timeout | undefined;

  constructor(emit: (value: T) => void) {
    this.#emit = emit;
  }

  push(value: T): void {
    this.#held = value;
    if (this.#timer) return;
    const wait = this.#releasedAt + INTERVAL_MS - performance.now();
    if (wait <= 0) this.#release();
    else this.#timer = setTimeout(() => this.#release(), wait);
  }

  /** Emits the value that is being held back, if there is one. */
  end(): void {
    clearTimeout(this.#timer);
    this.#release();
  }

  #release(): void {
    const value = this.#held;
    this.#timer = undefined;
    this.#releasedAt = performance.now();
    this.#held = undefined;
    if (value !== undefined) this.#emit(value);
  }
}
