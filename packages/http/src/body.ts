import { type PutRequest, UrlError, withSpool } from "@urlop/core";
import type { HttpBody } from "@urlop/net/http";

/** A body of up to this size is held in memory, so that it can be sent again. */
export const HELD_SIZE = 1024 * 1024;

type Chunks = AsyncIterable<Uint8Array>;

/** A body that is text. */
export function textBody(text: string): HttpBody {
  const bytes = Buffer.from(text);
  return { length: bytes.length, chunks: () => [bytes] };
}

/** Lends a put's data to `use`, as a body whose length is known. Data of unknown size goes through a temporary file. */
export async function withBody<T>(request: PutRequest, use: (body: HttpBody) => Promise<T>): Promise<T> {
  const { data, size, pace = (chunks: Chunks): Chunks => chunks } = request;
  if (size !== undefined && size > HELD_SIZE) {
    const body = {
      length: size,
      isSpent: false,
      chunks(): Chunks {
        body.isSpent = true;
        return pace(exactly(data, size));
      },
    };
    return use(body);
  }
  const source = (size === undefined ? data : exactly(data, size))[Symbol.asyncIterator]();
  const held: Buffer[] = [];
  let [length, isEnded] = [0, false];
  while (!isEnded && length <= HELD_SIZE) {
    const { done = false, value } = await source.next();
    isEnded = done;
    if (!done) held.push(Buffer.from(value));
    length += value?.length ?? 0;
  }
  async function* all(): AsyncGenerator<Uint8Array> {
    yield* held;
    if (!isEnded) yield* { [Symbol.asyncIterator]: () => source };
  }
  if (isEnded) return use({ length, chunks: () => pace(all()) });
  return withSpool(all(), (spooled, spooledSize) => use({ length: spooledSize, chunks: () => pace(spooled) }));
}

/** Holds back the last byte until the data has ended well, so that a server never takes a wrong body for a whole one. */
async function* exactly(data: Chunks, size: number): AsyncGenerator<Uint8Array> {
  let count = 0;
  let last: Uint8Array | undefined;
  for await (const chunk of data) {
    count += chunk.length;
    if (count > size) break;
    if (count === size) last = Buffer.from(chunk.subarray(-1));
    yield count === size ? chunk.subarray(0, -1) : chunk;
  }
  if (count !== size) {
    const came = count > size ? "more" : count;
    throw new UrlError("Integrity", `the source has ${size} bytes by its size, but ${came} came`);
  }
  if (last) yield last;
}
