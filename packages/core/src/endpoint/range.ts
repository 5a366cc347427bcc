import { UrlError } from "../error.ts";

/** A part of a file. Without `length` it runs to the end; past the end it is cut short. */
export interface ByteRange {
  offset?: number;
  length?: number;
}

export function checkRange({ offset, length }: ByteRange): void {
  for (const [name, value] of Object.entries({ offset, length })) {
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= 0)) {
      throw new UrlError("Failed", `${name} must be a whole number of bytes, 0 or more`);
    }
  }
}

/** Takes a range out of a stream of bytes, and leaves the stream as soon as it has it all. */
export async function* sliced(chunks: AsyncIterable<Uint8Array>, range: ByteRange): AsyncGenerator<Uint8Array> {
  const { offset = 0, length = Number.POSITIVE_INFINITY } = range;
  let at = 0;
  for await (const chunk of chunks) {
    const part = chunk.subarray(Math.max(0, offset - at), offset + length - at);
    at += chunk.length;
    if (part.length) yield part;
    if (at >= offset + length) return;
  }
}
