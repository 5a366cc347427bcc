import { onAbort } from "../abort.ts";

/** How much unused time a bucket saves up. It makes good a late timer, and bounds a burst. */
const BURST_SECONDS = 0.1;
/** A grant is this much of a second's worth, so that takers alternate often. */
const GRANT_SECONDS = 0.02;

interface Taker {
  bytes: number;
  grant(bytes: number): void;
}

/**
 * A token bucket in a tree. A grant is charged to every bucket up to the root, and may put them in debt; a bucket in
 * debt grants nothing. Among the children that are waiting and solvent, the one served least goes next, so they get
 * equal shares, and a share that one leaves unused goes to the others.
 */
export class Bucket {
  readonly #parent: Bucket | undefined;
  readonly #root: Bucket;
  readonly #waiting = new Set<Bucket>();
  #taker: Taker | undefined;
  /** Bytes a second; 0 is no limit. */
  #rate = 0;
  #tokens = 0;
  #filledAt = performance.now();
  /** Bytes granted through this bucket, on the scale that its siblings share. */
  #served = 0;
  /** Where the children's scale stands: a child that has been away starts here, with no credit for its absence. */
  #level = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(parent?: Bucket) {
    this.#parent = parent;
    this.#root = parent ? parent.#root : this;
  }

  get rate(): number {
    return this.#rate;
  }

  set rate(rate: number) {
    this.#fill();
    this.#rate = rate;
    this.#tokens = Math.max(this.#tokens, -rate * GRANT_SECONDS);
    this.#root.#serve();
  }

  /** Waits for leave to move some of `bytes`, and gives how many. A bucket has one taker at a time. */
  take(bytes: number, signal?: AbortSignal): Promise<number> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const unlisten = onAbort(signal, () => {
        this.#leave();
        this.#root.#serve();
        reject(signal?.reason);
      });
      this.#taker = {
        bytes,
        grant(granted) {
          unlisten();
          resolve(granted);
        },
      };
      for (const bucket of this.#path()) {
        if (!bucket.#parent) continue;
        bucket.#served = Math.max(bucket.#served, bucket.#parent.#level);
        bucket.#parent.#waiting.add(bucket);
      }
      this.#root.#serve();
    });
  }

  /** This bucket, then its ancestors. */
  #path(): Bucket[] {
    return this.#parent ? [this, ...this.#parent.#path()] : [this];
  }

  #leave(): void {
    this.#taker = undefined;
    for (const bucket of this.#path()) {
      if (bucket.#parent && !bucket.#taker && bucket.#waiting.size === 0) bucket.#parent.#waiting.delete(bucket);
    }
  }

  #fill(): void {
    const now = performance.now();
    const earned = (this.#rate * (now - this.#filledAt)) / 1000;
    this.#tokens = Math.min(this.#tokens + earned, this.#rate * BURST_SECONDS);
    this.#filledAt = now;
  }

  #serve(): void {
    clearTimeout(this.#timer);
    while (this.#taker || this.#waiting.size > 0) {
      const next = this.#next();
      if (typeof next === "number") {
        this.#timer = setTimeout(() => this.#serve(), Math.ceil(next));
        return;
      }
      next.#grant();
    }
  }

  /** The bucket whose taker goes next, or else the milliseconds until there may be one. */
  #next(): Bucket | number {
    this.#fill();
    if (this.#tokens < 0) return (-this.#tokens / this.#rate) * 1000;
    if (this.#taker) return this;
    let wait = Number.POSITIVE_INFINITY;
    for (const child of [...this.#waiting].sort((a, b) => a.#served - b.#served)) {
      const next = child.#next();
      if (typeof next !== "number") return next;
      wait = Math.min(wait, next);
    }
    return wait;
  }

  #grant(): void {
    const taker = this.#taker as Taker;
    const path = this.#path();
    const most = path.map((bucket) => Math.ceil(bucket.#rate * GRANT_SECONDS) || taker.bytes);
    const bytes = Math.min(taker.bytes, ...most);
    for (const bucket of path) {
      if (bucket.#rate) bucket.#tokens -= bytes;
      if (bucket.#parent) bucket.#parent.#level = Math.max(bucket.#parent.#level, bucket.#served);
      bucket.#served += bytes;
    }
    this.#leave();
    taker.grant(bytes);
  }
}
