import { types } from "node:util";
import { UrlError } from "@urlop/core";
import type { HttpBody, HttpRequestOptions } from "./types.ts";

/** The most that is copied to hold back a body's end. A small body is held whole, and so still goes in one write. */
const TAIL_SIZE = 64 * 1024;

/** Checks a request's body, and gives it as a stream that has exactly its stated length or throws. */
export async function bodyOf(body: HttpRequestOptions["body"]): Promise<HttpBody | undefined> {
  if (body === undefined) return undefined;
  if (typeof body === "string") return bodyOf(Buffer.from(body));
  if (types.isUint8Array(body)) return { length: body.length, chunks: () => [body] };
  if (!(Number.isSafeInteger(body?.length) && body.length >= 0 && typeof body.chunks === "function"))
    throw new UrlError("Failed", "the body of an HTTP request must be text, bytes, or { length, chunks }");
  // An empty body is complete as soon as the head is sent, so it is checked before that.
  if (body.length === 0)
    return checkedChunks(body)
      .next()
      .then(() => bodyOf(""));
  return {
    length: body.length,
    chunks: () => checkedChunks(body),
    get isSpent() {
      return body.isSpent;
    },
  };
}

/** Holds back the last bytes until the source has ended, so that a server never takes a wrong body for a whole one. */
async function* checkedChunks(body: HttpBody): AsyncGenerator<Uint8Array> {
  let left = body.length;
  let tail: Uint8Array | undefined;
  for await (const chunk of body.chunks()) {
    left -= chunk.length;
    if (left < 0) break;
    if (chunk.length === 0) continue;
    if (left === 0) tail = Buffer.from(chunk.subarray(-TAIL_SIZE));
    if (!tail || chunk.length > TAIL_SIZE) yield tail ? chunk.subarray(0, -TAIL_SIZE) : chunk;
  }
  if (left !== 0) {
    const came = left < 0 ? "more" : body.length - left;
    throw new UrlError("Integrity", `the request's body was to have ${body.length} bytes, but ${came} came`);
  }
  if (tail) yield tail;
}
