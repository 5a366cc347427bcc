/** Runs calls in order, but at most `most` of them in one turn of the event loop. */
export class CallsPerTurn {
  readonly #most: number;
  readonly #waiting: (() => void)[] = [];
  #passed = 0;

  constructor(most: number) {
    this.#most = most;
  }

  pass(call: () => void): void {
    if (this.#passed === 0) setImmediate(() => this.#nextTurn());
    if (this.#passed++ < this.#most) call();
    else this.#waiting.push(call);
  }

  #nextTurn(): void {
    const due = this.#waiting.splice(0, this.#most);
    this.#passed = due.length;
    if (due.length > 0) setImmediate(() => this.#nextTurn());
    for (const call of due) call();
  }
}
