/** It holds the largest packet of file data that OpenSSH sends or takes. */
const SIZE = 257 * 1024;
const MOST = 64;

/** Memory for large packets that is used again. Left to the garbage collector, it costs more than the cipher does. */
export class Spares {
  readonly #free: ArrayBufferLike[] = [];
  readonly #lent = new WeakSet<ArrayBufferLike>();

  take(length: number): Buffer {
    if (length < SIZE / 2 || length > SIZE) return Buffer.allocUnsafe(length);
    const memory = this.#free.pop() ?? Buffer.allocUnsafeSlow(SIZE).buffer;
    this.#lent.add(memory);
    return Buffer.from(memory, 0, length);
  }

  /** Takes back a packet, or any part of one, that nothing will read again. */
  giveBack({ buffer }: Uint8Array): void {
    if (this.#lent.delete(buffer) && this.#free.length < MOST) this.#free.push(buffer);
  }
}
