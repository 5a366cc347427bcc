import { Writable } from "node:stream";
import { stopped, type UrlError } from "@urlop/core";
import { deferred } from "../session/control-connection.ts";

type Callback = (error?: Error | null) => void;

/** A Writable whose bytes a command takes from `chunks`. A write is done only when the command asks for more. */
export class UploadStream extends Writable {
  readonly chunks: AsyncIterable<Uint8Array> = this.#handOver();
  readonly #cancel: () => Promise<void>;
  /** The bytes of the next write, or `undefined` at the end of the stream. */
  #next = deferred<Uint8Array | undefined>();
  #pending: Callback | undefined;

  /** `cancel` stops the command, and resolves once its connection is free. */
  constructor(cancel: () => Promise<void>) {
    super();
    this.#cancel = cancel;
  }

  /** Finishes the stream, or fails it, now that the command has ended. */
  settle(error: UrlError | undefined): void {
    if (error) this.destroy(error);
    else this.#complete();
  }

  override _writev(writes: { chunk: Buffer }[], callback: Callback): void {
    // This copies them, so the writer may reuse its buffers while the socket still holds ours.
    this.#offer(Buffer.concat(writes.map(({ chunk }) => chunk)), callback);
  }

  override _final(callback: Callback): void {
    this.#offer(undefined, callback);
  }

  override _destroy(error: Error | null, callback: Callback): void {
    void this.#cancel().then(() => {
      callback(error);
      // A write that is under way, and those behind it, must still be told. After `callback`, that emits no error.
      this.#complete(error ?? stopped());
    });
  }

  #offer(bytes: Uint8Array | undefined, callback: Callback): void {
    this.#pending = callback;
    this.#next.resolve(bytes);
  }

  #complete(error?: Error): void {
    const callback = this.#pending;
    this.#pending = undefined;
    callback?.(error);
  }

  async *#handOver(): AsyncGenerator<Uint8Array> {
    for (let bytes = await this.#next.promise; bytes; bytes = await this.#next.promise) {
      this.#next = deferred();
      yield bytes;
      this.#complete();
    }
  }
}
