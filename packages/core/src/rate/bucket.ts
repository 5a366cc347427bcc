import { onAbort } from "../abort.ts";

/** How many seconds of unused rate a bucket saves up. It makes up for a late timer, and limits a burst. */
const BURST_SECONDS = 0.1;
/** The largest grant, in seconds at the full rate. It is small so that streams take turns often. */
const GRANT_SECONDS = 0.02;

interface Waiter {
  bytes: number;
  grant(bytes: number): void;
}

/**
 * A token bucket in a tree of buckets. A grant is charged to every bucket up to the root, and may make their balance
 * negative; such a bucket grants nothing until it has refilled. Of the waiting children that can grant, the least
 * served goes next. So children get equal shares, and a share that one leaves unused goes to the others.
 */
export class Bucket {
  readonly #parent: Bucket | undefined;
  readonly #root: Bucket;
  readonly #waiting = new Set<Bucket>();
  #waiter: Waiter | undefined;
  /** Bytes a second; 0 is no limit. */
  #rate = 0;
  #tokens = 0;
  #filledAt = performance.now();
  /** Bytes granted through this bucket, as a virtual time that is comparable between siblings. */
  #served = 0;
  /** The children's virtual time. A child that was idle resumes from here, so it gets no credit for being idle. */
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

  /** Waits until some of `bytes` may be moved, and resolves with how many. A bucket has one waiter at a time. */
  take(bytes: number, signal?: AbortSignal): Promise<number> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const unlisten = onAbort(signal, () => {
        this.#leave();
        this.#root.#serve();
        reject(signal?.reason);
      });
      this.#waiter = {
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
    this.#waiter = undefined;
    for (const bucket of this.#path()) {
      if (bucket.#parent && !bucket.#waiter && bucket.#waiting.size === 0) bucket.#parent.#waiting.delete(bucket);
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
    while (this.#waiter || this.#waiting.size > 0) {
      const next = this.#next();
      if (typeof next === "number") {
        this.#timer = setTimeout(() => this.#serve(), Math.ceil(next));
        return;
      }
      next.#grant();
    }
  }

  /** The bucket whose waiter is served next, or else the milliseconds until one may be ready. */
  #next(): Bucket | number {
    this.#fill();
    if (this.#tokens < 0) return (-this.#tokens / this.#rate) * 1000;
    if (this.#waiter) return this;
    let wait = Number.POSITIVE_INFINITY;
    for (const child of [...this.#waiting].sort((a, b) => a.#served - b.#served)) {
      const next = child.#next();
      if (typeof next !== "number") return next;
      wait = Math.min(wait, next);
    }
    return wait;
  }

  #grant(): void {
    const waiter = this.#waiter as Waiter;
    const path = this.#path();
    const most = path.map((bucket) => Math.ceil(bucket.#rate * GRANT_SECONDS) || waiter.bytes);
    const bytes = Math.min(waiter.bytes, ...most);
    for (const bucket of path) {
      if (bucket.#rate) bucket.#tokens -= bytes;
      if (bucket.#parent) bucket.#parent.#level = Math.max(bucket.#parent.#level, bucket.#served);
      bucket.#served += bytes;
    }
    this.#leave();
    waiter.grant(bytes);
  }
}
