import { decodeName, UrlError } from "urlop/plugin";
import { LineSplitter } from "./lines.ts";

/** The most bytes in one reply. */
const MAX_REPLY_BYTES = 1024 * 1024;

/** A server's answer to a command. */
export interface FtpReply {
  code: number;
  /** The lines joined by LF, each without the reply's code. */
  text: string;
  /** The lines as they were sent. */
  lines: string[];
}

/** Whether the reply is a positive completion (2xx). */
export function isSuccess({ code }: FtpReply): boolean {
  return code >= 200 && code < 300;
}

/** Whether the server does not implement the command at all, rather than refusing it for this file. */
export function isUnknownCommand({ code, text }: FtpReply): boolean {
  const saysSo =
    /^\W*(\w+\W+)?((unknown|unrecogni[sz]ed|unsupported) command|command not (implemented|supported|understood|recogni[sz]ed))/i.test(
      text,
    );
  return code === 500 || code === 502 || code === 504 || (saysSo && (code === 202 || code >= 500));
}

/** Turns the bytes of a control connection into replies, however they are chunked. */
export class ReplyParser {
  readonly #splitter = new LineSplitter();
  readonly #decode: (line: Buffer) => string;
  readonly #lenient: boolean;
  #lines: string[] = [];
  #bytes = 0;

  /** With `lenient`, a multi-line reply ends at any code followed by a space, and not only at its opening code. */
  constructor(decode: (line: Buffer) => string = decodeName, lenient = false) {
    this.#decode = decode;
    this.#lenient = lenient;
  }

  /** Whether a reply has begun and not yet ended. */
  get hasPartialReply(): boolean {
    return this.#lines.length + this.#splitter.rest.length > 0;
  }

  *push(chunk: Uint8Array): Generator<FtpReply> {
    for (const bytes of this.#splitter.push(chunk)) {
      this.#bytes += bytes.length + 1;
      if (this.#bytes > MAX_REPLY_BYTES)
        throw new UrlError("LimitExceeded", `the server sent a reply of more than ${MAX_REPLY_BYTES} bytes`);
      const reply = this.#take(this.#decode(bytes).replace(/\r$/, ""));
      if (reply) yield reply;
    }
  }

  #take(line: string): FtpReply | undefined {
    if (this.#lines.length === 0) {
      if (line.trim() === "") return undefined;
      if (!/^[1-6]\d\d(?!\d)/.test(line))
        throw new UrlError("Parse", "the server does not speak FTP", { detail: line.slice(0, 200) });
    }
    const isFirst = this.#lines.push(line) === 1;
    const opening = this.#lines[0]?.slice(0, 3);
    const isLast = isFirst
      ? line[3] !== "-"
      : /^[1-6]\d\d(?: |$)/.test(line) && (this.#lenient || line.slice(0, 3) === opening);
    if (!isLast) return undefined;

    const lines = this.#lines;
    this.#lines = [];
    this.#bytes = 0;
    const code = line.slice(0, 3);
    const prefix = new RegExp(`^(?:${opening}|${code})(?:[ -]|$)`);
    return { code: Number(code), text: lines.map((each) => each.replace(prefix, "")).join("\n"), lines };
  }
}
