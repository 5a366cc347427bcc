import type { OnReadOpts, Socket } from "node:net";
import { adoptOnread } from "./tls-onread.ts";

const KIB = 1024;
/** A slab is one block of memory that the socket reads into. They start small, since most files are, and grow as they fill. */
const FIRST_SLAB = 32 * KIB;
const FULL_SLAB = 1024 * KIB;
/** The largest slab for a consumer that keeps its chunks. Those are left to the garbage collector, and large ones pile up. */
const KEPT_SLAB = 256 * KIB;
/** One TLS record. A slab with less room than this counts as full. */
const MIN_ROOM = 16 * KIB;
/** With this much waiting, the consumer is woken at once. With less, it is woken once the socket has no more to read. */
const WAKE_AT = 256 * KIB;
/**
 * Bulk mode starts after this many bytes have come at a full slab or more per rate check. Passing a chunk through the
 * layers then costs more than reading it, so the consumer is woken only when a larger slab is full, or the rate drops.
 */
const BULK_AFTER = 16 * 1024 * KIB;
const BULK_SLAB = 4 * FULL_SLAB;
const RATE_CHECK_MS = 5;

interface Span {
  slab: Buffer;
  start: number;
  end: number;
}

/**
 * Reads a download from a socket into large blocks of memory that can be reused. A stream would allocate 64 KiB for each
 * read, which costs more than the read itself. Call {@link watch}, and then {@link read} until it gives nothing.
 */
export class SocketReader {
  /** For `dial`, on a connection with no TLS or other layer above it. It saves a copy. */
  readonly onread: OnReadOpts = { buffer: () => this.#freeSpace(), callback: (count) => this.#onBytes(count) };
  readonly #waiting: Span[] = [];
  readonly #freeSlabs: Buffer[] = [];
  #slab: Buffer = Buffer.alloc(0);
  #filled = 0;
  #bytesWaiting = 0;
  /** The slab of the chunk that the consumer has now. */
  #lent: Buffer | undefined;
  /** The consumer may keep some of that slab, so it cannot be reused. */
  #isLentKept = false;
  #socket: Socket | undefined;
  #end: { error?: unknown } | undefined;
  #wake: (() => void) | undefined;
  #isWakeDue = false;
  /** The bytes that have come since a rate check last found the sender slow. */
  #fastBytes = 0;
  #rateTimer: NodeJS.Timeout | undefined;
  /** In bulk mode: the newest slab is still filling, so it is not handed to the consumer yet. */
  #isFillingSlab = false;

  /** Starts reading from a socket. From here on, nothing else may read from it. */
  watch(socket: Socket): void {
    this.#socket = socket;
    const end = (error?: unknown): void => {
      this.#end ??= { error };
      this.#wake?.();
    };
    const cut = (): void =>
      end(socket.errored ?? Object.assign(new Error("Premature close"), { code: "ECONNABORTED" }));
    socket.on("data", (chunk: Buffer) => {
      for (let at = 0; at < chunk.length; ) {
        const count = chunk.copy(this.#freeSpace(), 0, at);
        at += count;
        if (!this.#onBytes(count)) socket.pause();
      }
    });
    socket.on("end", end).on("error", end).on("close", cut);
    if ("encrypted" in socket) adoptOnread(socket, this.onread);
    if (socket.readableEnded) end();
    else if (socket.destroyed) cut();
  }

  /** Whether nothing is waiting to be read, not even the end. */
  get isQuiet(): boolean {
    return this.#waiting.length === 0 && !this.#end;
  }

  /** The next bytes, or nothing at the end. It throws the socket's error. With `reuse`, they may be written over after the next call. */
  async read(reuse = false): Promise<Buffer | undefined> {
    while (!this.#end && this.#waiting.length < (this.#isFillingSlab ? 2 : 1)) {
      this.#socket?.resume();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    const span = this.#waiting.shift();
    if (!span && this.#end?.error) throw this.#end.error;
    if (!span) return undefined;
    const { slab, start, end } = span;
    // Spanes come in the order of their slabs, so a slab is done with once the consumer has moved on to another.
    if (this.#lent && this.#lent !== slab && !this.#isLentKept) this.#freeSlabs.push(this.#lent);
    this.#isLentKept = !reuse || (this.#isLentKept && this.#lent === slab);
    this.#lent = slab;
    this.#bytesWaiting -= end - start;
    if (this.#bytesWaiting < FULL_SLAB) this.#socket?.resume();
    return slab.subarray(start, end);
  }

  #freeSpace(): Buffer {
    if (this.#slab.length - this.#filled < MIN_ROOM) {
      const largest = this.#isLentKept ? KEPT_SLAB : this.#fastBytes > BULK_AFTER ? BULK_SLAB : FULL_SLAB;
      const size = Math.min(this.#slab.length * 4 || FIRST_SLAB, largest);
      let free = this.#freeSlabs.pop();
      while (free && free.length < size) free = this.#freeSlabs.pop();
      this.#slab = free ?? Buffer.allocUnsafeSlow(size);
      this.#filled = 0;
    }
    return this.#slab.subarray(this.#filled);
  }

  /** Records bytes that were read into the slab, and returns whether the socket may go on reading. */
  #onBytes(count: number): boolean {
    const last = this.#waiting.at(-1);
    if (last?.slab === this.#slab) last.end += count;
    else this.#waiting.push({ slab: this.#slab, start: this.#filled, end: this.#filled + count });
    this.#filled += count;
    this.#bytesWaiting += count;
    this.#fastBytes += count;
    if (this.#fastBytes > FULL_SLAB && !this.#rateTimer) this.#checkRateSoon();
    if (this.#fastBytes > BULK_AFTER) {
      this.#isFillingSlab = this.#slab.length - this.#filled >= MIN_ROOM;
      if (!this.#isFillingSlab) this.#wake?.();
    } else if (this.#bytesWaiting >= WAKE_AT) this.#wake?.();
    else if (!this.#isWakeDue) {
      this.#isWakeDue = true;
      setImmediate(() => {
        this.#isWakeDue = false;
        this.#wake?.();
      });
    }
    return this.#bytesWaiting < this.#slab.length + Math.min(this.#slab.length, FULL_SLAB);
  }

  #checkRateSoon(): void {
    const before = this.#fastBytes;
    this.#rateTimer = setTimeout(() => {
      if (this.#fastBytes - before >= FULL_SLAB) return this.#checkRateSoon();
      this.#rateTimer = undefined;
      this.#fastBytes = 0;
      this.#isFillingSlab = false;
      this.#wake?.();
    }, RATE_CHECK_MS);
  }
}
