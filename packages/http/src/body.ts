import type { HttpBody, HttpResponse } from "urlop/net";
import { amendError, type PutRequest, UrlError } from "urlop/plugin";
import { SAMPLE_SIZE } from "./first-bytes.ts";
import { withFileBody } from "./temporary-file.ts";

/** A body of up to this size is held in memory, so that it can be sent again. */
export const MAX_BUFFERED_SIZE = 1024 * 1024;

type Chunks = AsyncIterable<Uint8Array>;

/** A put's body. */
export interface PutBody extends HttpBody {
  /** The first bytes of a stream that has been sent, since that cannot be read again. */
  start?: Buffer;
}

/** A request body that holds `text`. */
export function textBody(text: string): HttpBody {
  const bytes = Buffer.from(text);
  return { length: bytes.length, chunks: () => [bytes] };
}

/** Throws a temporary error if a streamed body has been read, since only a transfer can open its source again. */
export function assertReplayable(body: HttpBody | undefined, refusal: HttpResponse): void {
  if (!body?.isSpent) return;
  const error = refusal.toError();
  const reason = {
    code: "Failed",
    message: "the server turned the upload away after it had begun; try it again",
  } as const;
  throw amendError(error, { ...(refusal.status !== 423 && reason), temporary: true, retryAfter: undefined });
}

/**
 * Calls `use` with a put's data as a body of known length. Large data of unknown size goes through a temporary file.
 */
export async function withBody<T>(request: PutRequest, use: (body: PutBody) => Promise<T>): Promise<T> {
  const { data, size, pace = (chunks: Chunks): Chunks => chunks } = request;
  if (size !== undefined && size > MAX_BUFFERED_SIZE) {
    const body = {
      length: size,
      isSpent: false,
      start: undefined as Buffer | undefined,
      chunks(): Chunks {
        body.isSpent = true;
        return pace(
          withExactSize(data, size, (first) => {
            body.start = Buffer.from(first.subarray(0, SAMPLE_SIZE));
          }),
        );
      },
    };
    return use(body);
  }
  const source = (size === undefined ? data : withExactSize(data, size))[Symbol.asyncIterator]();
  const held: Buffer[] = [];
  let [length, isEnded] = [0, false];
  while (!isEnded && length <= MAX_BUFFERED_SIZE) {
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
  return withFileBody(all(), (file) => use({ length: file.length, chunks: () => pace(file.chunks() as Chunks) }));
}

/**
 * Checks that the data has `size` bytes. The last byte is held back until then, so that a server never receives a wrong
 * body in full.
 */
async function* withExactSize(
  data: Chunks,
  size: number,
  onStart?: (first: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  let count = 0;
  let last: Uint8Array | undefined;
  for await (const chunk of data) {
    if (count === 0) onStart?.(chunk);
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
