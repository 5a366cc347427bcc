import type { Readable } from "node:stream";
import { types } from "node:util";
import { unlessAborted } from "../abort.ts";
import { amendError, UrlError } from "../error.ts";
import { TimeSlice } from "../time-slice.ts";
import { toUrlError } from "../to-url-error.ts";

/** What can be put: text (as UTF-8), bytes, or a stream or async iterable of either. */
export type PutData = string | Uint8Array | Readable | AsyncIterable<Uint8Array | string>;

const BLOCK_SIZE = 256 * 1024;

let pulling = 0;

/** Whether the code that is running now was called to give a put its next chunk. */
export function isInsideSource(): boolean {
  return pulling > 0;
}

/** The data of one put, from the call that hands it over until it is disposed of. */
export class Upload {
  readonly data: unknown;
  /** Known for text and bytes. */
  readonly size: number | undefined;
  bytesDone = 0;
  /** The source has come to its end by itself. */
  isDrained = false;
  onProgress: (() => void) | undefined;

  readonly #stream: Readable | undefined;
  #iterator: AsyncIterator<unknown> | Iterator<unknown> | undefined;

  constructor(data: PutData) {
    this.data = typeof data === "string" ? Buffer.from(data) : data;
    this.size = types.isUint8Array(this.data) ? this.data.length : undefined;
    this.#stream = typeof Object(data).on === "function" ? (data as Readable) : undefined;
    // The stream may fail while its put is still queued. It keeps the error, and throws it when read.
    this.#stream?.on("error", () => {});
  }

  /** Waits for the first chunk, so that a source which fails at once leaves the target untouched. */
  async open(signal: AbortSignal): Promise<AsyncIterable<Uint8Array>> {
    const iterator = this.#start();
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
      this.#stream?.destroy();
      await (this.#iterator ?? this.#start()).return?.();
    } catch {
      // The put's own outcome has been decided, and is the one that matters.
    }
  }

  #start(): AsyncIterator<unknown> | Iterator<unknown> {
    if (types.isUint8Array(this.data)) return blocksOf(this.data);
    if (this.#stream?.readableEnded) throw new UrlError("Failed", "the stream to put has already been read to its end");
    const open = Object(this.data)[Symbol.asyncIterator];
    if (typeof open === "function") return open.call(this.data);
    throw new UrlError("Failed", "the data to put must be a string, a Uint8Array, a Readable or an async iterable");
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

function* blocksOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += BLOCK_SIZE) yield bytes.subarray(at, at + BLOCK_SIZE);
}
