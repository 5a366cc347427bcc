/** Enough for the largest data packet that OpenSSH sends or accepts. */
const SIZE = 257 * 1024;
const MAX_FREE = 64;

/** Reusable buffers for large packets. Collecting them as garbage costs more than encrypting them. */
export class BufferPool {
  readonly #free: ArrayBufferLike[] = [];
  readonly #lent = new WeakSet<ArrayBufferLike>();

  take(length: number): Buffer {
    if (length < SIZE / 2 || length > SIZE) return Buffer.allocUnsafe(length);
    const memory = this.#free.pop() ?? Buffer.allocUnsafeSlow(SIZE).buffer;
    this.#lent.add(memory);
    return Buffer.from(memory, 0, length);
  }

  /** Returns a packet's buffer to the pool, given any slice of it. Nothing may read the packet afterwards. */
  release({ buffer }: Uint8Array): void {
    if (this.#lent.delete(buffer) && this.#free.length < MAX_FREE) this.#free.push(buffer);
  }
}
