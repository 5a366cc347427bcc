import { UrlError, withTimeout } from "@urlop/core";
import type { HttpConnection } from "./connection.ts";
import { describeFile } from "./describe.ts";
import { type Head, isChunked, lengthIn } from "./head.ts";
import { statusError } from "./status.ts";
import type { HttpResponse } from "./types.ts";

/** An unwanted body is read, to keep the connection, only if it is this short and comes this soon. */
const DRAIN_BYTES = 64 * 1024;
const DRAIN_MS = 300;
const MAX_CHUNK_LINE_BYTES = 4096;

interface ResponseOptions {
  method: string;
  heartbeat?: () => void;
  /** Called once, when the body has been read or given up. */
  release(isReusable: boolean): void;
}

const cutShort = (): UrlError =>
  new UrlError("Connection", "the connection closed before the end of the answer", { temporary: true });

/** A response, which holds its connection until the body has been read or discarded. */
export class Response implements HttpResponse {
  readonly status: number;
  readonly reason: string;
  readonly headers: ReadonlyMap<string, string>;
  readonly length: number | undefined;
  readonly isFramed: boolean;
  readonly #connection: HttpConnection;
  readonly #isChunked: boolean;
  readonly #keepsAlive: boolean;
  readonly #heartbeat: (() => void) | undefined;
  #release: ResponseOptions["release"] | undefined;

  constructor(head: Head, connection: HttpConnection, { method, heartbeat, release }: ResponseOptions) {
    const { status, headers, version } = head;
    const isEmpty = method === "HEAD" || status === 204 || status === 304;
    const persistence = headers.get("connection") ?? "";
    this.status = status;
    this.reason = head.reason;
    this.headers = headers;
    this.length = lengthIn(head);
    this.#isChunked = isChunked(headers);
    this.isFramed = isEmpty || this.#isChunked || this.length !== undefined;
    this.#keepsAlive =
      this.isFramed && (version === "1.0" ? /keep-alive/i.test(persistence) : !/close/i.test(persistence));
    this.#connection = connection;
    this.#heartbeat = heartbeat;
    this.#release = release;
    if (isEmpty || this.length === 0) this.#end(true);
  }

  get isOk(): boolean {
    return this.status >= 200 && this.status < 300;
  }

  async *body(reuse = false): AsyncGenerator<Buffer> {
    if (!this.#release) return;
    const connection = this.#connection;
    connection.isStreaming = true;
    try {
      let left = this.#isChunked ? await this.#chunkLength(reuse) : (this.length ?? Number.POSITIVE_INFINITY);
      while (left > 0) {
        const bytes = await connection.read(left, reuse);
        if (!bytes && this.isFramed) throw cutShort();
        if (!bytes) return;
        this.#heartbeat?.();
        left -= bytes.length;
        // Release the connection before the last yield, since a consumer that knows the length may not ask again.
        if (left === 0 && !this.#isChunked) this.#end(true);
        yield bytes;
        if (left > 0 || !this.#isChunked) continue;
        if ((await connection.readLine(MAX_CHUNK_LINE_BYTES, reuse)) !== "") throw badChunk();
        left = await this.#chunkLength(reuse);
      }
      if (this.#isChunked) await connection.readLines(reuse);
      this.#end(true);
    } finally {
      this.#end(false);
    }
  }

  async bytes(limit: number, advice = ""): Promise<Buffer> {
    const tooLong = (): UrlError => {
      this.#end(false);
      return new UrlError("LimitExceeded", `the server's answer is longer than ${limit} bytes${advice}`);
    };
    if (this.#release && (this.length ?? 0) > limit) throw tooLong();
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of this.body()) {
      size += chunk.length;
      if (size > limit) throw tooLong();
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  async discard(): Promise<void> {
    if (this.#release && this.#keepsAlive)
      await withTimeout(
        this.bytes(DRAIN_BYTES).catch(() => {}),
        DRAIN_MS,
      );
    this.#end(false);
  }

  describeFile(): ReturnType<HttpResponse["describeFile"]> {
    return describeFile(this);
  }

  toError(status?: number): UrlError {
    return statusError(status === undefined ? this : { status, reason: "", headers: this.headers });
  }

  async #chunkLength(reuse: boolean): Promise<number> {
    const digits = /^0*([0-9a-f]{1,12})[ \t]*(;|$)/i.exec(
      await this.#connection.readLine(MAX_CHUNK_LINE_BYTES, reuse),
    )?.[1];
    if (!digits) throw badChunk();
    return Number.parseInt(digits, 16);
  }

  #end(isWhole: boolean): void {
    if (this.#release) this.#connection.isStreaming = false;
    this.#release?.(isWhole && this.#keepsAlive);
    this.#release = undefined;
  }
}

function badChunk(): UrlError {
  return new UrlError("Parse", "the server sent a malformed chunk");
}
