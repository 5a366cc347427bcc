import type { Line } from "../ssh/line.ts";
import type { SftpStub } from "../types.ts";

/** Decides when each answer of a channel goes out. */
export class Outbox {
  readonly #line: Line;
  readonly #stub: SftpStub;
  readonly #timers = new Set<NodeJS.Timeout>();
  #held: (() => void)[] = [];
  #unsent = 0;
  #onEmpty: (() => void) | undefined;

  constructor(line: Line, stub: SftpStub) {
    this.#line = line;
    this.#stub = stub;
  }

  /** Calls `send` when the faults allow. */
  post(send: () => void): void {
    const { reorder, oneAtATime, delay } = this.#stub.faults;
    this.#unsent++;
    const release = (): void => this.#after(delay, send);
    if (!reorder && !oneAtATime && this.#held.length === 0) release();
    // Waiting for a round trip, and not for a time, gathers the requests in flight however TCP splits them.
    else if (this.#held.push(release) === 1)
      this.#line.roundTrip(() => {
        const batch = this.#held.splice(0);
        for (const each of reorder ? batch.reverse() : batch) each();
      });
  }

  /** Calls back once every answer posted so far has gone out. */
  whenEmpty(done: () => void): void {
    if (this.#unsent === 0) done();
    else this.#onEmpty ??= done;
  }

  /** Forgets the answers that have not gone out. */
  discard(): void {
    for (const timer of this.#timers) clearTimeout(timer);
    this.#timers.clear();
    this.#held = [];
  }

  #after(delay: number | undefined, send: () => void): void {
    if (delay) {
      const timer = setTimeout(() => {
        this.#timers.delete(timer);
        this.#after(0, send);
      }, delay);
      this.#timers.add(timer);
      return;
    }
    send();
    if (--this.#unsent === 0) this.#onEmpty?.();
  }
}
