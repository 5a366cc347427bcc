import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 10;

/** Lets timers and `stop()` run during a loop whose every `await` is already resolved, as one over memory is. */
export class TimeSlice {
  #start = performance.now();

  get isOver(): boolean {
    return performance.now() - this.#start > SLICE_MS;
  }

  async yieldTurn(): Promise<void> {
    await nextTurn();
    this.#start = performance.now();
  }
}
