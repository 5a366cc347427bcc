import type { Socket } from "node:net";
import { serverClosed, UrlError } from "@urlop/core";
import type { Inflow } from "../inflow.ts";
import { tlsFailure } from "../tls/handshake.ts";
import { addHeaders, type Head, parseStatusLine } from "./head.ts";

/** The most bytes in the head of a response. */
const LONGEST_HEAD = 256 * 1024;
const NOTHING: Buffer = Buffer.alloc(0);

/** One connection, read as lines and as runs of bytes. */
export class Line {
  readonly socket: Socket;
  /** The headers for a proxy that is handed whole URLs, where the line leads to one and not to the host. */
  readonly proxyHeaders: Record<string, string> | undefined;
  /** Whether any of the answer to the present request has come. */
  hasHeard = false;
  readonly #inflow: Inflow;
  #rest = NOTHING;

  constructor(socket: Socket, inflow: Inflow, proxyHeaders?: Record<string, string>) {
    this.socket = socket;
    this.proxyHeaders = proxyHeaders;
    this.#inflow = inflow;
    inflow.watch(socket);
    socket.resume();
  }

  /** Whether it is open, and holds nothing that could be taken for the next answer. */
  get isFit(): boolean {
    return this.#rest.length === 0 && this.#inflow.isQuiet && this.socket.writable;
  }

  /** Up to `most` bytes, or nothing at the end of the connection. */
  async read(most: number, reuse: boolean): Promise<Buffer | undefined> {
    if (!(await this.#fill(reuse))) return undefined;
    const bytes = this.#rest.subarray(0, most);
    this.#rest = this.#rest.subarray(bytes.length);
    return bytes;
  }

  async readLine(most: number, reuse = false): Promise<string> {
    let text = "";
    for (;;) {
      if (this.#rest.length === 0 && !(await this.#fill(reuse))) throw serverClosed();
      const end = this.#rest.indexOf("\n") + 1 || this.#rest.length;
      if (text.length + end > most) throw new UrlError("LimitExceeded", "the server's headers are too long");
      text += this.#rest.toString("latin1", 0, end);
      this.#rest = this.#rest.subarray(end);
      if (text.endsWith("\n")) return text.slice(0, text.endsWith("\r\n") ? -2 : -1);
    }
  }

  /** The lines up to an empty one. */
  async readLines(reuse = false): Promise<string[]> {
    const lines: string[] = [];
    for (let left = LONGEST_HEAD; ; ) {
      const line = await this.readLine(left, reuse);
      if (line === "") return lines;
      left -= line.length + 1;
      lines.push(line);
    }
  }

  async readHead(): Promise<Head> {
    // Some servers end a body with a line break that they did not count.
    const head = parseStatusLine((await this.readLine(LONGEST_HEAD)) || (await this.readLine(LONGEST_HEAD)));
    addHeaders(head, await this.readLines());
    return head;
  }

  async #fill(reuse: boolean): Promise<boolean> {
    if (this.#rest.length > 0) return true;
    try {
      this.#rest = (await this.#inflow.read(reuse)) ?? NOTHING;
    } catch (error) {
      throw tlsFailure(error);
    }
    this.hasHeard ||= this.#rest.length > 0;
    return this.#rest.length > 0;
  }
}
