const CHECK_MS = 500;

/** The puts of one host that hold a connection while they wait for their next chunk. */
export class StarvedPuts {
  readonly #since = new Map<object, number>();
  readonly #check: (since: number) => void;
  #timer: NodeJS.Timeout | undefined;

  /** While there are any, `check` is called now and then with the time from which all of them have been waiting. */
  constructor(check: (since: number) => void) {
    this.#check = check;
  }

  get count(): number {
    return this.#since.size;
  }

  /** Counts a put as starved until its chunk comes. */
  during<T>(put: object, chunk: Promise<T>): Promise<T> {
    this.#since.set(put, performance.now());
    this.#timer ??= setInterval(() => this.#tick(), CHECK_MS).unref();
    return chunk.finally(() => this.forget(put));
  }

  forget(put: object): void {
    this.#since.delete(put);
  }

  #tick(): void {
    if (this.count > 0) {
      this.#check(Math.max(...this.#since.values()));
      return;
    }
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
