import type { Socket } from "node:net";
import type { SocketReader } from "@urlop/core";
import { serverClosed, toUrlError, UrlError } from "@urlop/core";
import { addHeaders, type Head, parseStatusLine } from "./head.ts";

/** The most bytes in the head of a response. */
const MAX_HEAD_BYTES = 256 * 1024;
const NOTHING: Buffer = Buffer.alloc(0);

/** One connection, read as lines and as runs of bytes. */
export class HttpConnection {
  readonly socket: Socket;
  /**
   * The extra headers for a forward proxy. It is set only if requests go to one, in absolute form, and not through a
   * tunnel.
   */
  readonly proxyHeaders: Record<string, string> | undefined;
  /** Whether any byte of the response to the current request has arrived. */
  hasResponded = false;
  /** Whether the body of the current response has been started on, and not finished. */
  isStreaming = false;
  readonly #reader: SocketReader;
  #rest = NOTHING;

  constructor(socket: Socket, reader: SocketReader, proxyHeaders?: Record<string, string>) {
    this.socket = socket;
    this.proxyHeaders = proxyHeaders;
    this.#reader = reader;
    reader.watch(socket);
    socket.resume();
  }

  /** Whether the connection is open, and has no unread bytes that could be mistaken for the next response. */
  get isReusable(): boolean {
    return this.#rest.length === 0 && this.#reader.isQuiet && this.socket.writable;
  }

  /** Reads up to `maxBytes` bytes, or returns `undefined` at the end of the connection. */
  async read(maxBytes: number, reuse: boolean): Promise<Buffer | undefined> {
    if (!(await this.#fill(reuse))) return undefined;
    const bytes = this.#rest.subarray(0, maxBytes);
    this.#rest = this.#rest.subarray(bytes.length);
    return bytes;
  }

  async readLine(maxBytes: number, reuse = false): Promise<string> {
    let text = "";
    for (;;) {
      if (this.#rest.length === 0 && !(await this.#fill(reuse))) throw serverClosed();
      const end = this.#rest.indexOf("\n") + 1 || this.#rest.length;
      if (text.length + end > maxBytes) throw new UrlError("LimitExceeded", "the server's headers are too long");
      text += this.#rest.toString("latin1", 0, end);
      this.#rest = this.#rest.subarray(end);
      if (text.endsWith("\n")) return text.slice(0, text.endsWith("\r\n") ? -2 : -1);
    }
  }

  /** The lines up to an empty one. */
  async readLines(reuse = false): Promise<string[]> {
    const lines: string[] = [];
    for (let left = MAX_HEAD_BYTES; ; ) {
      const line = await this.readLine(left, reuse);
      if (line === "") return lines;
      left -= line.length + 1;
      lines.push(line);
    }
  }

  async readHead(): Promise<Head> {
    // Some servers end a body with a line break that they did not count.
    const head = parseStatusLine((await this.readLine(MAX_HEAD_BYTES)) || (await this.readLine(MAX_HEAD_BYTES)));
    addHeaders(head, await this.readLines());
    return head;
  }

  async #fill(reuse: boolean): Promise<boolean> {
    if (this.#rest.length > 0) return true;
    try {
      this.#rest = (await this.#reader.read(reuse)) ?? NOTHING;
    } catch (error) {
      throw toUrlError(error);
    }
    this.hasResponded ||= this.#rest.length > 0;
    return this.#rest.length > 0;
  }
}
