import { constants } from "node:buffer";
import { UrlError } from "./error.ts";

/** Collects a file's chunks into one buffer, up to a limit. It copies them, so the caller may reuse each chunk. */
export class ByteCollector {
  readonly #limit: number;
  #bytes = Buffer.alloc(0);
  #length = 0;

  constructor(limit: number) {
    this.#limit = Math.min(limit, constants.MAX_LENGTH);
  }

  /** Appends a chunk. If the file's `total` size is given, a file over the limit is refused at its first chunk. */
  add(chunk: Uint8Array, total = 0): void {
    const needed = Math.max(this.#length + chunk.length, total);
    if (needed > this.#limit) {
      const message = `the file is larger than the ${this.#limit} bytes that get holds in memory; stream it with read or copy, or raise the setting getLimit`;
      throw new UrlError("LimitExceeded", message);
    }
    if (needed > this.#bytes.length) this.#resize(Math.min(Math.max(needed, this.#bytes.length * 2), this.#limit));
    this.#bytes.set(chunk, this.#length);
    this.#length += chunk.length;
  }

  bytes(): Uint8Array {
    if (this.#bytes.length !== this.#length) this.#resize(this.#length);
    return this.#bytes;
  }

  #resize(size: number): void {
    const resized = Buffer.allocUnsafeSlow(size);
    this.#bytes.copy(resized, 0, 0, this.#length);
    this.#bytes = resized;
  }
}
