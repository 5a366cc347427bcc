import { Readable } from "node:stream";
import { onAbort, stopped, unlessAborted } from "../abort.ts";
import { amendError } from "../error.ts";
import { openReads } from "../gate/read-ahead.ts";
import { toUrlError } from "../to-url-error.ts";
import { IDLE_STREAM_MS, type Stream } from "./runner.ts";

/** The Readable that `read` gives. It takes no connection until it is first read. */
export class ReadStream extends Readable implements Stream {
  /** Resolves once the stream holds no file or connection. */
  readonly released: Promise<void>;

  readonly #controller = new AbortController();
  readonly #chunks: AsyncGenerator<Uint8Array>;
  readonly #unlisten: () => void;
  #markReleased: () => void = () => {};
  #isFetching = false;
  #idleTimer: NodeJS.Timeout | undefined;

  constructor(after: Promise<unknown>, open: (signal: AbortSignal) => AsyncIterable<Uint8Array>, signal?: AbortSignal) {
    super();
    const own = this.#controller.signal;
    const opened = (): unknown => openReads.add(this);
    this.#chunks = (async function* () {
      await unlessAborted(after, own);
      opened();
      yield* open(own);
    })();
    this.released = new Promise((resolve) => {
      this.#markReleased = resolve;
    });
    this.#unlisten = () => {};
    this.#unlisten = onAbort(signal, () => this.stop(signal?.reason));
  }

  /** Destroys the stream with a `Stopped` error, which does not end the process if nobody listens. */
  stop(cause?: unknown): void {
    this.on("error", () => {}).destroy(amendError(stopped(cause), { operation: "read" }));
  }

  /** Lets a consumer that is reading finish, and stops the stream if there is none. */
  windDown(): Promise<void> {
    if (this.listenerCount("data") + this.listenerCount("readable") === 0 && !this.readableFlowing) this.stop();
    else this.#idleTimer = setTimeout(() => this.#isFetching || this.stop(), IDLE_STREAM_MS);
    return this.released;
  }

  override _read(): void {
    this.#isFetching = true;
    this.#chunks.next().then(
      ({ done, value }) => {
        this.#isFetching = false;
        this.#idleTimer?.refresh();
        if (done) this.#release();
        // Copy the chunk: the protocol may reuse its buffer, and the consumer may keep or change this one.
        this.push(done ? null : Buffer.from(value));
      },
      (error: unknown) => this.destroy(amendError(toUrlError(error), { operation: "read" })),
    );
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#controller.abort(stopped());
    const finish = (): void => {
      this.#release();
      callback(error);
    };
    this.#chunks.return(undefined).then(finish, finish);
  }

  #release(): void {
    openReads.delete(this);
    clearTimeout(this.#idleTimer);
    this.#idleTimer = undefined;
    this.#unlisten();
    this.#markReleased();
  }
}
