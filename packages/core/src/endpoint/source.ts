// The kinds of data that a put takes, each as an iterator that can be closed.
import { finished, PassThrough, Readable } from "node:stream";
import { types } from "node:util";
import { UrlError } from "../error.ts";

const BLOCK_SIZE = 256 * 1024;

/** Data that is being read. */
export interface Source {
  next(): Promise<IteratorResult<unknown>> | IteratorResult<unknown>;
  return?(value?: undefined): unknown;
}

interface WebStream {
  getReader(): { read(): Promise<IteratorResult<unknown>>; cancel(): Promise<void> };
}

/** An HTTP server's request, by HTTP/1 or HTTP/2. */
type ServerRequest = Readable & { aborted?: boolean };

/** The requests and generators that a put has had. A second put would store what is left of one, which may be nothing. */
const spent = new WeakSet<object>();

function alreadyRead(): UrlError {
  return new UrlError("Failed", "the stream to put has already been read");
}

/** Text and bytes in any form as a `Uint8Array`, and anything else as it is. */
export function asBytesIfInMemory(data: unknown): unknown {
  if (typeof data === "string") return Buffer.from(data);
  if (types.isAnyArrayBuffer(data)) return Buffer.from(data);
  return ArrayBuffer.isView(data) ? Buffer.from(data.buffer, data.byteOffset, data.byteLength) : data;
}

/** Whether the data is a Blob or a File. It goes by shape, since each realm and polyfill has its own class. */
export function isBlob(data: unknown): data is { size: number; stream(): unknown } {
  return typeof Object(data).stream === "function" && Number.isSafeInteger(Object(data).size);
}

/** Whether a stream is a server's request. Destroying one destroys the socket that the answer needs. */
export function isServerRequest(data: unknown): data is ServerRequest {
  const { method, httpVersion, pipe } = Object(data);
  return typeof method === "string" && typeof httpVersion === "string" && typeof pipe === "function";
}

/** Starts to read data, or throws if it is of no known kind or has been read already. */
export function openSource(data: unknown): Source {
  if (Buffer.isBuffer(data)) return blocksOf(data);
  if (isBlob(data)) return openSource(data.stream());
  if (Object(data).readableEnded || Object(data).locked === true || spent.has(data as object)) throw alreadyRead();
  if (isServerRequest(data) || types.isGeneratorObject(data)) spent.add(data);
  if (isServerRequest(data)) return bodyOf(data);
  if (typeof Object(data).getReader === "function") return readerOf(data as WebStream);
  const open = Object(data)[Symbol.asyncIterator];
  if (typeof open === "function") return open.call(data);
  throw new UrlError("Failed", "the data to put must be a string, a Uint8Array, a Blob, a stream or an async iterable");
}

function* blocksOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += BLOCK_SIZE) yield bytes.subarray(at, at + BLOCK_SIZE);
}

/** A reader can be cancelled in the middle of a read, which a web stream's own iterator cannot. */
function readerOf(stream: WebStream): Source {
  // One that has been read to its end, or cancelled, would pass for an empty one.
  let mayBeSpent = Readable.isDisturbed?.(stream as never) === true;
  const reader = stream.getReader();
  return {
    async next() {
      const step = await reader.read();
      if (step.done && mayBeSpent) throw alreadyRead();
      mayBeSpent = false;
      return step;
    },
    return: () => reader.cancel(),
  };
}

/** Reads a request through a stream of our own. Closing that discards the rest of the body, and leaves the socket open. */
function bodyOf(request: ServerRequest): Source {
  const body = new PassThrough({ defaultEncoding: request.readableEncoding ?? undefined }).on("error", () => {});
  request.pipe(body, { end: false });
  finished(request, { writable: false }, (error) => {
    // An HTTP/2 request that the client has given up ends as if it were whole.
    if (error || request.aborted) body.destroy(error ?? new Error("aborted"));
    else body.end();
  });
  const chunks = body[Symbol.asyncIterator]();
  return {
    next: () => chunks.next(),
    return() {
      request.unpipe(body).resume();
      body.destroy();
    },
  };
}
