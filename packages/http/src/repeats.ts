import { setTimeout as sleep } from "node:timers/promises";
import { type ProtocolRequest, withHeartbeat } from "urlop/plugin";

/** For each status that may pass, the first wait, and for how long in all a request is repeated. */
const PATIENCE: Record<number, { firstMs: number; totalMs: number }> = {
  // Nextcloud locks a file for a moment while another request has it. A user's lock lasts too long to wait for.
  423: { firstMs: 100, totalMs: 5000 },
  // ownCloud Infinite Scale says this of a file until it has been through its checks, which may take long.
  425: { firstMs: 100, totalMs: Number.POSITIVE_INFINITY },
  // A 500 is more often permanent than temporary, so it gets only two retries.
  500: { firstMs: 150, totalMs: 450 },
};
const LONGEST_WAIT_MS = 1000;

/** The waits of one request that the server turns away for the moment. The setting `retryFor` bounds them. */
export class Repeats {
  readonly #retryFor: number;
  readonly #controls: Pick<ProtocolRequest, "signal" | "heartbeat">;
  readonly #waited = new Map<number, number>();

  constructor(retryFor: number, controls: Pick<ProtocolRequest, "signal" | "heartbeat">) {
    this.#retryFor = retryFor;
    this.#controls = controls;
  }

  /** Whether a request that got this status is worth sending again. */
  allows(status: number): boolean {
    return (this.#waited.get(status) ?? 0) < Math.min(PATIENCE[status]?.totalMs ?? 0, this.#retryFor);
  }

  /** Waits, each time about twice as long. */
  async wait(status: number): Promise<void> {
    const waited = this.#waited.get(status) ?? 0;
    const ms = Math.min(waited + (PATIENCE[status]?.firstMs ?? 0), LONGEST_WAIT_MS);
    this.#waited.set(status, waited + ms);
    await withHeartbeat(sleep(ms, undefined, { signal: this.#controls.signal }), this.#controls);
  }
}
