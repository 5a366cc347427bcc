import { UrlError } from "urlop/plugin";

/** The most bytes in one line of a reply or a listing. */
export const MAX_LINE_BYTES = 64 * 1024;

const LF = 0x0a;

/** Splits bytes into lines at LF, before any decoding. A CR before it is left for the caller to see. */
export class LineSplitter {
  #rest: Buffer = Buffer.alloc(0);

  /** The bytes after the last LF. */
  get rest(): Buffer {
    return this.#rest;
  }

  *push(chunk: Uint8Array): Generator<Buffer> {
    let searched = this.#rest.length;
    this.#rest = Buffer.concat([this.#rest, chunk]);
    for (;;) {
      const end = this.#rest.indexOf(LF, searched);
      if ((end < 0 ? this.#rest.length : end) > MAX_LINE_BYTES) {
        throw new UrlError("LimitExceeded", `the server sent a line of more than ${MAX_LINE_BYTES} bytes`);
      }
      if (end < 0) return;
      const line = this.#rest.subarray(0, end);
      this.#rest = this.#rest.subarray(end + 1);
      searched = 0;
      yield line;
    }
  }
}
