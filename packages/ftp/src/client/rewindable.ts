import { createHash } from "node:crypto";
import { amendError, toUrlError, type UrlError } from "@urlop/core";

/** How much of a stream is kept. It is well above what the buffers of two kernels can lose in a cut. */
const KEPT_BYTES = 32 * 1024 * 1024;
/** Chunks are dropped this many bytes at a time, since a source may give millions of tiny ones. */
const DROP_BYTES = 1024 * 1024;

/** The data of a put, which can be read again from a little way back, and compared with what a server has stored. */
export class Rewindable {
  /** How many bytes have been read from the source. */
  length = 0;
  /** The server's file has been seen to agree with the data up to here. */
  proven = 0;
  /** The earliest offset that can be read again. */
  earliest = 0;
  /** Why the source could not be read. It is never temporary: after it, the source would seem to have ended. */
  failure: UrlError | undefined;
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #isInMemory: boolean;
  readonly #kept: Uint8Array[] = [];
  /** The hash of the bytes from `proven` to `earliest`, which are no longer kept. */
  #dropped = createHash("sha256");

  /** Data that `isInMemory` is kept whole, which costs nothing. */
  constructor(source: AsyncIterable<Uint8Array>, isInMemory: boolean) {
    this.#source = source[Symbol.asyncIterator]();
    this.#isInMemory = isInMemory;
  }

  /** Yields the data from `offset`, which must lie between `earliest` and `length`. */
  async *from(offset: number): AsyncGenerator<Uint8Array> {
    let at = this.earliest;
    for (const chunk of [...this.#kept]) {
      if (at + chunk.length > offset) yield chunk.subarray(Math.max(0, offset - at));
      at += chunk.length;
    }
    for (let chunk = await this.#pull(); chunk; chunk = await this.#pull()) yield chunk;
  }

  /** Whether `stored`, the server's file from `proven` on, agrees with the data. It moves `proven` along as it goes. */
  async agreesWith(
    stored: AsyncIterable<Uint8Array>,
    wrap: (own: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>,
  ): Promise<boolean> {
    const own = wrap(this.from(Math.max(this.proven, this.earliest)))[Symbol.asyncIterator]();
    const hash = createHash("sha256");
    let toHash = Math.max(0, this.earliest - this.proven);
    let ours: Uint8Array = new Uint8Array();
    for await (const chunk of stored) {
      let theirs = chunk.subarray(toHash);
      if (toHash > 0) {
        hash.update(chunk.subarray(0, toHash));
        toHash = Math.max(0, toHash - chunk.length);
        if (toHash > 0) continue;
        if (!hash.digest().equals(this.#dropped.copy().digest())) return false;
        this.#prove();
      }
      while (theirs.length > 0) {
        if (ours.length === 0) ours = (await own.next()).value ?? ours;
        const count = Math.min(ours.length, theirs.length);
        if (count === 0 || Buffer.compare(ours.subarray(0, count), theirs.subarray(0, count)) !== 0) return false;
        [ours, theirs] = [ours.subarray(count), theirs.subarray(count)];
        this.proven += count;
      }
    }
    return toHash === 0;
  }

  #prove(): void {
    this.proven = this.earliest;
    this.#dropped = createHash("sha256");
  }

  #dropOldest(): void {
    let count = 0;
    for (const chunk of this.#kept) {
      if (this.length - this.earliest - chunk.length < KEPT_BYTES) break;
      this.#dropped.update(chunk.subarray(Math.max(0, this.proven - this.earliest)));
      this.earliest += chunk.length;
      count++;
    }
    this.#kept.splice(0, count);
  }

  async #pull(): Promise<Uint8Array | undefined> {
    const { done, value } = await this.#source.next().catch((error: unknown) => {
      this.failure = amendError(toUrlError(error), { temporary: false });
      throw this.failure;
    });
    if (done) return undefined;
    if (!this.#isInMemory && this.length - this.earliest > KEPT_BYTES + DROP_BYTES) this.#dropOldest();
    // A source may fill the same buffer again.
    const chunk = this.#isInMemory ? value : Buffer.from(value);
    this.#kept.push(chunk);
    this.length += chunk.length;
    return chunk;
  }
}
