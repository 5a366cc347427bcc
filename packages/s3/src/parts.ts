import { createHash } from "node:crypto";
import { UrlError } from "@urlop/core";

/** Some bytes of an upload, with their MD5 in base64. */
export interface Part {
  bytes: Buffer;
  md5: string;
  isLast: boolean;
}

/** Cuts data into parts. It reads one chunk ahead, so the last part is known as such, and is whole. */
export class PartReader {
  /** How many bytes have been put into parts. */
  count = 0;
  readonly #source: AsyncIterator<Uint8Array>;
  readonly #total: number | undefined;
  readonly #spare: ArrayBufferLike[] = [];
  #rest: Uint8Array | undefined = new Uint8Array();

  constructor(data: AsyncIterable<Uint8Array>, total: number | undefined) {
    this.#source = data[Symbol.asyncIterator]();
    this.#total = total;
  }

  async next(most: number): Promise<Part> {
    const size = Math.min(most, (this.#total ?? Number.POSITIVE_INFINITY) - this.count);
    const spare = this.#spare.pop();
    const memory = spare && spare.byteLength >= size ? Buffer.from(spare) : Buffer.allocUnsafeSlow(size);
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

  /** Takes back a part that has been stored, to fill its memory again. */
  recycle({ bytes }: Part): void {
    this.#spare.push(bytes.buffer);
  }
}
