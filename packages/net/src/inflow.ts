import type { OnReadOpts, Socket } from "node:net";
import { adoptOnread } from "./tls/onread.ts";

const KIB = 1024;
/** Slabs start small, since most files are, and grow with each that is filled. */
const FIRST_SLAB = 32 * KIB;
const FULL_SLAB = 1024 * KIB;
/** Slabs that are given for good are left to the garbage collector, and large ones pile up before it runs. */
const KEPT_SLAB = 256 * KIB;
/** One TLS record. A slab with less room than this is left. */
const LEAST_ROOM = 16 * KIB;
/** With this much waiting, the reader is woken at once. With less, it is left until the socket has run dry. */
const BATCH = 256 * KIB;
/**
 * A flood is a sender that has brought a full slab in each beat, for this many bytes. A chunk's trip through the layers
 * then costs more than reading it, so the reader is left until a larger slab is full, or a beat finds the flood over.
 */
const FLOOD_FROM = 16 * 1024 * KIB;
const FLOOD_SLAB = 4 * FULL_SLAB;
const BEAT_MS = 5;

interface Stretch {
  slab: Buffer;
  start: number;
  end: number;
}

/**
 * Reads a socket straight into large slabs. A stream would allocate 64 KiB for each read, which costs more than the
 * read itself. Give {@link onread} to the socket when it is made, and the socket to {@link watch}. The chunks of a
 * socket that takes no `onread`, as one through a proxy takes none, are gathered into the slabs.
 */
export class Inflow {
  readonly onread: OnReadOpts = { buffer: () => this.#room(), callback: (count) => this.#take(count) };
  readonly #waiting: Stretch[] = [];
  readonly #spare: Buffer[] = [];
  #slab: Buffer = Buffer.alloc(0);
  #filled = 0;
  #bytesWaiting = 0;
  /** The slab of the chunk that the reader has now. */
  #lent: Buffer | undefined;
  /** Some of that slab was given for good. */
  #isLentKept = false;
  #socket: Socket | undefined;
  #ending: { error?: unknown } | undefined;
  #wake: (() => void) | undefined;
  #isWakeDue = false;
  /** The bytes that have come since a beat last found the sender slow. */
  #streak = 0;
  #beat: NodeJS.Timeout | undefined;
  /** A flood's bytes are being gathered, and the reader is to leave them. */
  #isGathering = false;

  watch(socket: Socket): void {
    this.#socket = socket;
    const end = (error?: unknown): void => {
      this.#ending ??= { error };
      this.#wake?.();
    };
    const cut = (): void =>
      end(socket.errored ?? Object.assign(new Error("Premature close"), { code: "ECONNABORTED" }));
    socket.on("data", (chunk: Buffer) => {
      for (let at = 0; at < chunk.length; ) {
        const count = chunk.copy(this.#room(), 0, at);
        at += count;
        if (!this.#take(count)) socket.pause();
      }
    });
    socket.on("end", end).on("error", end).on("close", cut);
    if ("encrypted" in socket) adoptOnread(socket, this.onread);
    if (socket.readableEnded) end();
    else if (socket.destroyed) cut();
  }

  /** Whether nothing is waiting to be read, not even the end. */
  get isQuiet(): boolean {
    return this.#waiting.length === 0 && !this.#ending;
  }

  /** The next bytes, or nothing at the end. With `reuse`, they may be written over after the next call. */
  async read(reuse = false): Promise<Buffer | undefined> {
    while (!this.#ending && this.#waiting.length < (this.#isGathering ? 2 : 1)) {
      this.#socket?.resume();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    const stretch = this.#waiting.shift();
    if (!stretch && this.#ending?.error) throw this.#ending.error;
    if (!stretch) return undefined;
    const { slab, start, end } = stretch;
    // Stretches come in the order of their slabs, so a slab is done with once the reader has moved on to another.
    if (this.#lent && this.#lent !== slab && !this.#isLentKept) this.#spare.push(this.#lent);
    this.#isLentKept = !reuse || (this.#isLentKept && this.#lent === slab);
    this.#lent = slab;
    this.#bytesWaiting -= end - start;
    if (this.#bytesWaiting < FULL_SLAB) this.#socket?.resume();
    return slab.subarray(start, end);
  }

  #room(): Buffer {
    if (this.#slab.length - this.#filled < LEAST_ROOM) {
      const largest = this.#isLentKept ? KEPT_SLAB : this.#streak > FLOOD_FROM ? FLOOD_SLAB : FULL_SLAB;
      const size = Math.min(this.#slab.length * 4 || FIRST_SLAB, largest);
      let spare = this.#spare.pop();
      while (spare && spare.length < size) spare = this.#spare.pop();
      this.#slab = spare ?? Buffer.allocUnsafeSlow(size);
      this.#filled = 0;
    }
    return this.#slab.subarray(this.#filled);
  }

  /** It returns whether the socket may go on reading. */
  #take(count: number): boolean {
    const last = this.#waiting.at(-1);
    if (last?.slab === this.#slab) last.end += count;
    else this.#waiting.push({ slab: this.#slab, start: this.#filled, end: this.#filled + count });
    this.#filled += count;
    this.#bytesWaiting += count;
    this.#streak += count;
    if (this.#streak > FULL_SLAB && !this.#beat) this.#awaitBeat();
    if (this.#streak > FLOOD_FROM) {
      this.#isGathering = this.#slab.length - this.#filled >= LEAST_ROOM;
      if (!this.#isGathering) this.#wake?.();
    } else if (this.#bytesWaiting >= BATCH) this.#wake?.();
    else if (!this.#isWakeDue) {
      this.#isWakeDue = true;
      setImmediate(() => {
        this.#isWakeDue = false;
        this.#wake?.();
      });
    }
    return this.#bytesWaiting < this.#slab.length + Math.min(this.#slab.length, FULL_SLAB);
  }

  #awaitBeat(): void {
    const before = this.#streak;
    this.#beat = setTimeout(() => {
      if (this.#streak - before >= FULL_SLAB) return this.#awaitBeat();
      this.#beat = undefined;
      this.#streak = 0;
      this.#isGathering = false;
      this.#wake?.();
    }, BEAT_MS);
  }
}
