import { readSetting } from "../settings/kinds.ts";
import { Bucket } from "./bucket.ts";

/** Which way bytes move, as this process sees it. */
export type Direction = "download" | "upload";

/** Bytes a second, as a number or as text such as `"2M"`. 0 is no limit. */
export type Rates = Partial<Record<Direction, number | string>>;

/** A limit for each direction. Its children share it equally, and what one leaves unused goes to the others. */
export class RateLimiter {
  #buckets: Record<Direction, Bucket> = { download: new Bucket(), upload: new Bucket() };

  constructor(rates: Rates = {}) {
    this.setRates(rates);
  }

  /** In bytes a second. 0 is no limit. */
  get rates(): Record<Direction, number> {
    return { download: this.#buckets.download.rate, upload: this.#buckets.upload.rate };
  }

  /** Changes the directions that are given. It takes effect at once, also for what is running. */
  setRates(rates: Rates): this {
    for (const direction of ["download", "upload"] as const) {
      const rate = rates[direction];
      if (rate !== undefined) this.#buckets[direction].rate = readSetting(direction, "size", rate) as number;
    }
    return this;
  }

  /** Makes a limiter that is held to its own rates and to its share of this one's. */
  createChild(rates: Rates = {}): RateLimiter {
    const child = new RateLimiter();
    child.#buckets = { download: new Bucket(this.#buckets.download), upload: new Bucket(this.#buckets.upload) };
    return child.setRates(rates);
  }

  /** Throttles a stream of bytes. Each stream gets an equal share of the limit. */
  async *throttle(
    direction: Direction,
    chunks: AsyncIterable<Uint8Array>,
    signal?: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    const bucket = new Bucket(this.#buckets[direction]);
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; ) {
        const granted = await bucket.take(chunk.length - at, signal);
        yield chunk.subarray(at, at + granted);
        at += granted;
      }
    }
  }
}
