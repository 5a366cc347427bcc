import type { Readable } from "node:stream";
import { types } from "node:util";
import { unlessAborted } from "../abort.ts";
import { amendError, UrlError } from "../error.ts";
import { TimeSlice } from "../time-slice.ts";
import { toUrlError } from "../to-url-error.ts";
import { asBytesIfInMemory, isBlob, isServerRequest, openSource, type Source } from "./source.ts";

/** What can be put: text (as UTF-8), bytes, or a stream or async iterable of either. */
export type PutData = string | Uint8Array | Readable | AsyncIterable<Uint8Array | string>;

/** All that an operator's `put` takes: {@link PutData}, an ArrayBuffer, a Blob or a File, or a web stream. */
export type PutSource = PutData | ArrayBuffer | { readonly size: number; stream(): unknown } | { getReader(): unknown };

let pulling = 0;

/** Whether the code that is running now was called to give a put its next chunk. */
export function isInsideSource(): boolean {
  return pulling > 0;
}

/** The data of one put, from the call that hands it over until it is disposed of. */
export class Upload {
  readonly data: unknown;
  /** Known for text, bytes and a Blob. */
  readonly size: number | undefined;
  /** It is text or bytes, so it cannot fail midway, and can be opened again. */
  readonly isInMemory: boolean;
  bytesDone = 0;
  /** The source has come to its end by itself. */
  isDrained = false;
  onProgress: (() => void) | undefined;

  readonly #stream: Readable | undefined;
  #iterator: Source | undefined;

  constructor(data: PutSource) {
    this.data = asBytesIfInMemory(data);
    this.isInMemory = Buffer.isBuffer(this.data);
    this.size = Buffer.isBuffer(this.data) ? this.data.length : isBlob(data) ? data.size : undefined;
    this.#stream = typeof Object(data).on === "function" ? (data as Readable) : undefined;
    // The stream may fail while its put is still queued. It keeps the error, and throws it when read.
    this.#stream?.on("error", () => {});
  }

  /** Waits for the first chunk, so that a source which fails at once leaves the target untouched. */
  async open(signal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
    const iterator = openSource(this.data);
    this.bytesDone = 0;
    this.#iterator = iterator;
    const slice = new TimeSlice();
    const read = async (): Promise<Uint8Array | undefined> => {
      for (;;) {
        if (slice.isOver) await slice.yieldTurn();
        pulling++;
        const pulled = (async () => iterator.next())();
        pulling--;
        const step = await unlessAborted(pulled, signal).catch(sourceFailed);
        this.isDrained = step.done === true;
        if (step.done) return undefined;
        const chunk = this.#bytesOf(step.value);
        if (chunk.length) return chunk;
      }
    };
    let first: Promise<Uint8Array | undefined> | undefined = read();
    await first;
    const next = async (): Promise<IteratorResult<Uint8Array>> => {
      const pending = first ?? read();
      first = undefined;
      const value = await pending;
      if (!value) return { done: true, value };
      this.bytesDone += value.length;
      this.onProgress?.();
      return { done: false, value };
    };
    return { [Symbol.asyncIterator]: () => ({ next }) };
  }

  /** Closes the source, whether it was read or not. The promise never rejects, but a stuck source can hold it. */
  async dispose(): Promise<void> {
    try {
      if (!isServerRequest(this.#stream)) this.#stream?.destroy();
      await (this.#iterator ?? openSource(this.data)).return?.();
    } catch {
      // The put's own outcome has been decided, and is the one that matters.
    }
  }

  #bytesOf(chunk: unknown): Uint8Array {
    if (types.isUint8Array(chunk)) return chunk;
    if (typeof chunk === "string") return Buffer.from(chunk, this.#stream?.readableEncoding ?? "utf8");
    throw new UrlError("Failed", `the data to put gave a ${typeof chunk}, where text or bytes were expected`);
  }
}

function sourceFailed(thrown: unknown): never {
  if (thrown instanceof UrlError) throw thrown;
  const error = toUrlError(thrown);
  const reason = types.isNativeError(thrown) ? thrown.message : error.message;
  throw amendError(error, { message: `could not read the data to put: ${reason}`, temporary: false });
}
