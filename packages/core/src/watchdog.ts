import { onAbort, Stopper } from "./abort.ts";
import { UrlError } from "./error.ts";

/** Aborts work with a `Timeout` error when it goes too long without a heartbeat. A `timeout` of 0 never does. */
export class Watchdog {
  /** What to give the work. The signal aborts on a time-out, or when the signal that the watchdog was given does. */
  readonly controls: { signal: AbortSignal; heartbeat: () => void };
  readonly #unlisten: () => void;
  #timer: NodeJS.Timeout | undefined;
  #paused = false;

  constructor(signal: AbortSignal, timeout: number) {
    const controller = new Stopper();
    this.controls = { signal: controller.signal, heartbeat: () => void this.#timer?.refresh() };
    this.#unlisten = onAbort(signal, () => controller.abort(signal.reason));
    if (timeout === 0) return;
    this.#timer = setTimeout(() => {
      if (this.#paused) return;
      const message = `timed out after ${timeout / 1000} s without progress; the setting timeout allows longer`;
      controller.abort(new UrlError("Timeout", message, { temporary: true }));
    }, timeout);
  }

  /** Stops the clock, while the work waits for its own source or consumer. */
  pause(): void {
    this.#paused = true;
    this.#timer?.unref();
  }

  resume(): void {
    this.#paused = false;
    this.#timer?.refresh().ref();
  }

  end(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#unlisten();
  }
}
