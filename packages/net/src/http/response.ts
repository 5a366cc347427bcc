import { UrlError, within } from "@urlop/core";
import { type Head, isChunked, lengthIn } from "./head.ts";
import type { Line } from "./line.ts";

/** An unwanted body is read, to keep the connection, only if it is this short and comes this soon. */
const DRAIN_BYTES = 64 * 1024;
const DRAIN_MS = 300;
const LONGEST_CHUNK_LINE = 4096;

interface Circumstances {
  method: string;
  heartbeat?: () => void;
  /** Called once, when the body has been read or given up. */
  release(isReusable: boolean): void;
}

const cutShort = (): UrlError =>
  new UrlError("Connection", "the connection closed before the end of the answer", { temporary: true });

/** An answer whose body is still to be read. It holds its connection until that is done, or it is discarded. */
export class HttpResponse {
  readonly status: number;
  readonly reason: string;
  readonly headers: ReadonlyMap<string, string>;
  /** What `Content-Length` says, where it counts. */
  readonly length: number | undefined;
  /** Whether a body that was cut short would show. Otherwise only the closing of the connection ends it. */
  readonly isFramed: boolean;
  readonly #line: Line;
  readonly #isChunked: boolean;
  readonly #keepsAlive: boolean;
  readonly #heartbeat: (() => void) | undefined;
  #release: Circumstances["release"] | undefined;

  constructor(head: Head, line: Line, { method, heartbeat, release }: Circumstances) {
    const { status, headers, version } = head;
    const isEmpty = method === "HEAD" || status === 204 || status === 304;
    const connection = headers.get("connection") ?? "";
    this.status = status;
    this.reason = head.reason;
    this.headers = headers;
    this.length = lengthIn(head);
    this.#isChunked = isChunked(headers);
    this.isFramed = isEmpty || this.#isChunked || this.length !== undefined;
    this.#keepsAlive =
      this.isFramed && (version === "1.0" ? /keep-alive/i.test(connection) : !/close/i.test(connection));
    this.#line = line;
    this.#heartbeat = heartbeat;
    this.#release = release;
    if (isEmpty || this.length === 0) this.#end(true);
  }

  get isOk(): boolean {
    return this.status >= 200 && this.status < 300;
  }

  /** Yields the body as it was sent. With `reuse`, a chunk may be written over once the next is asked for. */
  async *body(reuse = false): AsyncGenerator<Buffer> {
    if (!this.#release) return;
    const line = this.#line;
    try {
      let left = this.#isChunked ? await this.#chunkLength(reuse) : (this.length ?? Number.POSITIVE_INFINITY);
      while (left > 0) {
        const bytes = await line.read(left, reuse);
        if (!bytes && this.isFramed) throw cutShort();
        if (!bytes) return;
        this.#heartbeat?.();
        left -= bytes.length;
        // A reader that knows the length may not come back for more.
        if (left === 0 && !this.#isChunked) this.#end(true);
        yield bytes;
        if (left > 0 || !this.#isChunked) continue;
        if ((await line.readLine(LONGEST_CHUNK_LINE, reuse)) !== "") throw badChunk();
        left = await this.#chunkLength(reuse);
      }
      if (this.#isChunked) await line.readLines(reuse);
      this.#end(true);
    } finally {
      this.#end(false);
    }
  }

  /** The whole body. One of more than `limit` bytes is refused, with `advice` in the error. */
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

  /** Lets go of a body that is not wanted. */
  async discard(): Promise<void> {
    if (this.#release && this.#keepsAlive)
      await within(
        this.bytes(DRAIN_BYTES).catch(() => {}),
        DRAIN_MS,
      );
    this.#end(false);
  }

  async #chunkLength(reuse: boolean): Promise<number> {
    const digits = /^0*([0-9a-f]{1,12})[ \t]*(;|$)/i.exec(await this.#line.readLine(LONGEST_CHUNK_LINE, reuse))?.[1];
    if (!digits) throw badChunk();
    return Number.parseInt(digits, 16);
  }

  #end(isWhole: boolean): void {
    this.#release?.(isWhole && this.#keepsAlive);
    this.#release = undefined;
  }
}

function badChunk(): UrlError {
  return new UrlError("Parse", "the server sent a malformed chunk");
}
