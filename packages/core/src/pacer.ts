import { setImmediate as nextTurn } from "node:timers/promises";

const SLICE_MS = 10;

/** Lets timers and `stop()` run during a loop whose every `await` is already resolved, as one over memory is. */
export class Pacer {
  #sliceStart = performance.now();

  get due(): boolean {
    return performance.now() - this.#sliceStart > SLICE_MS;
  }

  async rest(): Promise<void> {
    await nextTurn();
    this.#sliceStart = performance.now();
  }
}
