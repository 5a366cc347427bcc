import { createHash } from "node:crypto";
import { UrlError } from "urlop/plugin";

/** One part of an upload, with its MD5 in base64. */
export interface Part {
  bytes: Buffer;
  md5: string;
  isLast: boolean;
}

/**
 * Cuts data into parts. It reads one chunk ahead, to know which part is the last and that the source ended without
 * error.
 */
export class PartReader {
  /** How many bytes have been put into parts. */
  count = 0;
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #total: number | undefined;
  readonly #freeBuffers: ArrayBufferLike[] = [];
  #rest: Uint8Array | undefined = new Uint8Array();

  constructor(data: AsyncIterable<Uint8Array>, total: number | undefined) {
    this.#source = data[Symbol.asyncIterator]();
    this.#total = total;
  }

  async next(maxSize: number): Promise<Part> {
    const size = Math.min(maxSize, (this.#total ?? Number.POSITIVE_INFINITY) - this.count);
    const free = this.#freeBuffers.pop();
    const memory = free && free.byteLength >= size ? Buffer.from(free) : Buffer.allocUnsafeSlow(size);
    const hash = createHash("md5");
    let filled = 0;
    while (this.#rest && (filled < size || this.#rest.length === 0)) {
      const taken = this.#rest.subarray(0, size - filled);
      memory.set(taken, filled);
      hash.update(taken);
      filled += taken.length;
      this.#rest =
        taken.length < this.#rest.length ? this.#rest.subarray(taken.length) : (await this.#source.next()).value;
    }
    this.count += filled;
    const isLast = !this.#rest;
    if (this.#total !== undefined && isLast !== (this.count === this.#total))
      throw new UrlError(
        "Integrity",
        `the source has ${this.#total} bytes by its size, but ${isLast ? this.count : "more"} came`,
      );
    return { bytes: memory.subarray(0, filled), md5: hash.digest("base64"), isLast };
  }

  /** Makes a stored part's buffer available for a later part. */
  recycle({ bytes }: Part): void {
    this.#freeBuffers.push(bytes.buffer);
  }
}
