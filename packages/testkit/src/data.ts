import { createHash } from "node:crypto";

/** Bytes in which any shift, gap or repeat shows. */
export function noise(size: number, seed = ""): Buffer {
  return createHash("shake128", { outputLength: size }).update(seed).digest();
}

/** A put's `data`. Each chunk is a copy, so a protocol that writes to one cannot change what the kit compares with. */
export async function* chunksOf(bytes: Uint8Array | string, chunkSize = 64 * 1024): AsyncGenerator<Uint8Array> {
  const whole = typeof bytes === "string" ? Buffer.from(bytes) : bytes;
  for (let at = 0; at < whole.length; at += chunkSize) yield Buffer.from(whole.subarray(at, at + chunkSize));
}

/** Joins a get's chunks. Each is copied as it arrives, as a reader that sets `reuseChunks` must. */
export async function collect(chunks: AsyncIterable<Uint8Array>, onChunk?: () => void): Promise<Buffer> {
  const copies: Buffer[] = [];
  for await (const chunk of chunks) {
    copies.push(Buffer.from(chunk));
    onChunk?.();
  }
  return Buffer.concat(copies);
}
