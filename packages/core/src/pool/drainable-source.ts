import { invoke } from "../layers/wrap.ts";
import type { GetRequest } from "../protocol/index.ts";
import type { Lease } from "./host-pool.ts";
import { withSpool } from "./spool.ts";

/** A download that can be read ahead into a temporary file, to free its connection. */
export class DrainableSource {
  /** How many bytes of the temporary folder it holds, or may come to hold. */
  claim = 0;

  readonly #lease: Lease;
  readonly #chunks: AsyncIterator<Uint8Array>;
  /** The size of what was asked for, if that is known. */
  #total: number | undefined;
  #received = 0;
  #state: "idle" | "draining" | "over" = "idle";
  #spooled: Promise<AsyncIterator<Uint8Array>> | undefined;
  #closeSpool = (): void => {};

  constructor(lease: Lease, request: GetRequest) {
    const { offset = 0, length } = request;
    const announceSize = (size: number): void => {
      this.#total = Math.min(size - offset, length ?? size);
      request.announceSize?.(size);
    };
    const chunks = invoke(lease.protocol, "operationGet", { ...request, announceSize } as GetRequest);
    this.#lease = lease;
    this.#chunks = (chunks as AsyncIterable<Uint8Array>)[Symbol.asyncIterator]();
  }

  /** It holds its connection, and only its reader can move it on. */
  get isIdleOnConnection(): boolean {
    return this.#state === "idle";
  }

  async next(): Promise<IteratorResult<Uint8Array>> {
    if (this.#spooled) {
      const step = await (await this.#spooled).next();
      if (!step.done) return step;
      this.#dropSpool();
    }
    const step = await this.#chunks.next();
    if (!step.done) this.#received += step.value.length;
    return step;
  }

  /** Starts to read ahead by at most `room` bytes, unless the rest is known not to fit. It returns whether it has. */
  drain(room: number): boolean {
    // Without a limit there is no need to trust the size.
    const needed =
      this.#total === undefined || !Number.isFinite(room) ? room : Math.max(0, this.#total - this.#received);
    if (this.#spooled || room <= 0 || needed > room) return false;
    [this.#state, this.claim] = ["draining", needed];
    const overflow: Uint8Array[] = [];
    const isClosed = new Promise<void>((resolve) => {
      this.#closeSpool = resolve;
    });
    this.#spooled = new Promise((resolve, reject) => {
      const handOver = (spooled: AsyncIterable<Uint8Array>, size: number): Promise<void> => {
        this.claim = Math.min(this.claim, size);
        if (overflow.length > 0 && this.#state === "draining") this.#state = "idle";
        else this.#release();
        resolve(joined(spooled, overflow));
        return isClosed;
      };
      withSpool(this.#takeWhileFitting(overflow), handOver).catch(reject);
    });
    this.#spooled.catch(() => this.close().catch(() => {}));
    return true;
  }

  /** Ends the download, and gives up the connection and the temporary file. */
  async close(): Promise<void> {
    [this.#state, this.claim] = ["over", 0];
    this.#closeSpool();
    await Promise.resolve(this.#chunks.return?.()).finally(this.#lease.release);
  }

  /** The chunk that does not fit goes to `overflow`, since it cannot be put back. */
  async *#takeWhileFitting(overflow: Uint8Array[]): AsyncGenerator<Uint8Array> {
    for (let left = this.claim; overflow.length === 0; ) {
      const { done, value } = await this.#chunks.next();
      if (done) return;
      this.#received += value.length;
      left -= value.length;
      if (left < 0) overflow.push(value);
      else yield value;
    }
  }

  #release(): void {
    this.#state = "over";
    this.#lease.release();
  }

  #dropSpool(): void {
    this.#closeSpool();
    [this.#spooled, this.claim] = [undefined, 0];
  }
}

async function* joined(spooled: AsyncIterable<Uint8Array>, overflow: Uint8Array[]): AsyncGenerator<Uint8Array> {
  yield* spooled;
  yield* overflow;
}
