import { Writable } from "node:stream";
import { Upload } from "../endpoint/upload.ts";
import type { Operation } from "../operation/operation.ts";
import type { PutOptions } from "./options.ts";
import { put } from "./put.ts";
import { IDLE_STREAM_MS, type Runner, type Stream } from "./runner.ts";

type Callback = (error?: Error | null) => void;

/** Small writes are gathered up to this size while the put is busy with the chunk before. */
const HIGH_WATER_MARK = 256 * 1024;

/** The Writable that `write` gives. It feeds a put, and takes no connection until it is first written to or ended. */
export class WriteStream extends Writable implements Stream {
  readonly released: Promise<unknown>;

  readonly #operation: Operation<void>;
  /** What has been written and not yet taken by the put. No bytes stands for the end. */
  #offer: { bytes?: Buffer; onTaken: Callback } | undefined;
  #wake = (): void => {};
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(runner: Runner, path: string | undefined, options: PutOptions) {
    super({ highWaterMark: HIGH_WATER_MARK });
    const upload = new Upload(this.#chunks());
    const { signal } = options;
    const operation = runner.create({
      type: "put",
      path,
      signal,
      work: (context) => put(context, upload, options, true),
    });
    this.#operation = operation;
    // The partial of a put that was stopped is removed in the background.
    this.released = operation.finished.then(() => runner.endpoint.choresDone());
    operation.catch((error) => {
      // A stop is no failure, and must not end the process if nobody listens.
      if (error.code === "Stopped") this.on("error", () => {});
      this.destroy(error);
    });
    void runner.turnOfStream().then(() => setImmediate(() => void operation.run()));
  }

  /** Destroys the stream with a `Stopped` error. */
  stop(): void {
    this.#operation.stop();
  }

  /** Lets a writer finish, and stops the stream if it has not been ended and is left unused. */
  windDown(): Promise<unknown> {
    this.#idleTimer = setTimeout(() => {
      if (this.#offer || this.writableEnded) this.#idleTimer?.refresh();
      else this.stop();
    }, IDLE_STREAM_MS);
    return this.released.finally(() => {
      clearTimeout(this.#idleTimer);
      this.#idleTimer = undefined;
    });
  }

  override _writev(chunks: { chunk: Uint8Array }[], onTaken: Callback): void {
    // This is a copy even of one chunk: the protocol may keep it, and the writer may reuse its own.
    this.#hand({ bytes: Buffer.concat(chunks.map(({ chunk }) => chunk)), onTaken });
  }

  override _final(callback: Callback): void {
    this.#hand({ onTaken() {} });
    this.#operation.then(() => callback(), callback);
  }

  override _destroy(error: Error | null, callback: Callback): void {
    this.#operation.stop();
    void this.released.then(() => {
      // A write that is still waiting holds up those behind it, until it is called back.
      this.#offer?.onTaken(error ?? this.#operation.error);
      callback(error);
    });
  }

  #hand(offer: { bytes?: Buffer; onTaken: Callback }): void {
    this.#offer = offer;
    this.#idleTimer?.refresh();
    this.#wake();
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    for (;;) {
      while (!this.#offer) await new Promise<void>((resolve) => (this.#wake = resolve));
      const { bytes, onTaken } = this.#offer;
      this.#offer = undefined;
      if (!bytes) return;
      onTaken();
      yield bytes;
    }
  }
}
