import type { Transport } from "../ssh/transport.ts";
import type { SftpStub } from "../types.ts";

/** Decides when each reply on a channel is sent, according to the faults. */
export class Outbox {
  readonly #transport: Transport;
  readonly #stub: SftpStub;
  readonly #timers = new Set<NodeJS.Timeout>();
  #held: (() => void)[] = [];
  #unsent = 0;
  #onEmpty: (() => void) | undefined;

  constructor(transport: Transport, stub: SftpStub) {
    this.#transport = transport;
    this.#stub = stub;
  }

  /** Calls `send` when the faults allow. */
  post(send: () => void): void {
    const { reorder, oneAtATime, delay } = this.#stub.faults;
    this.#unsent++;
    const release = (): void => this.#after(delay, send);
    if (!reorder && !oneAtATime && this.#held.length === 0) release();
    // Waiting for a round trip rather than a timer collects all the requests in flight, however TCP splits them.
    else if (this.#held.push(release) === 1)
      this.#transport.roundTrip(() => {
        const batch = this.#held.splice(0);
        for (const each of reorder ? batch.reverse() : batch) each();
      });
  }

  /** Calls back once every reply posted so far has been sent. */
  whenEmpty(done: () => void): void {
    if (this.#unsent === 0) done();
    else this.#onEmpty ??= done;
  }

  /** Drops the replies that have not been sent. */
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
