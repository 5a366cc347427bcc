import { once } from "node:events";
import { UrlError } from "@urlop/builtins";
import { printable } from "./text.ts";

const CLEAR_LINE = "\r\x1b[K";

/** The command's two streams: results on stdout; messages, and on a terminal a status line below them, on stderr. */
export class Output {
  /** Put before each message, to say which line of a batch it is about. */
  context = "";
  /** How many messages have been given. */
  warnings = 0;
  /** Whether the command does more than print, so that it is unfinished if nobody reads on. */
  hasWorkBesides = false;
  readonly #given = new Set<string>();
  #status = "";
  #isHeld = false;

  /** Whether a status line can be drawn. */
  get isTerminal(): boolean {
    return process.stderr.isTTY === true && process.env.TERM !== "dumb";
  }

  /** One less than the terminal has, since some wrap on the last column. */
  get width(): number {
    return (process.stderr.columns || 80) - 1;
  }

  /** Writes lines of results. The caller has made them printable. */
  print(lines: string): void {
    this.#around(() => process.stdout.write(`${lines}\n`));
  }

  /** Writes a file's bytes, and waits while the reader is behind. */
  async pour(chunk: Uint8Array, signal: AbortSignal): Promise<void> {
    if (!process.stdout.write(chunk)) await once(process.stdout, "drain", { signal });
  }

  /** Writes one line to stderr. */
  say(text: string): void {
    this.#around(() => process.stderr.write(`${printable(text)}\n`));
  }

  warn(text: string): void {
    this.warnings++;
    this.say(`urlop: ${this.context}${text}`);
  }

  warnOnce(text: string): void {
    if (!this.#given.has(text)) this.warn(text);
    this.#given.add(text);
  }

  /** One line that names the cause, with the server's own words if there are any. */
  error(error: unknown): void {
    const detail = error instanceof UrlError && error.detail ? ` (the server said: ${error.detail})` : "";
    this.warn((error instanceof Error ? error.message : String(error)) + detail);
  }

  /** Draws the status line, or with nothing clears it. */
  status(line = ""): void {
    if (!this.#isHeld && (line || this.#status)) process.stderr.write(line ? `\r${line}\x1b[K` : CLEAR_LINE);
    this.#status = this.#isHeld ? "" : line;
  }

  /** Keeps the status line out of the way of a prompt. */
  async holding<T>(work: () => Promise<T>): Promise<T> {
    this.status();
    this.#isHeld = true;
    try {
      return await work();
    } finally {
      this.#isHeld = false;
    }
  }

  async flush(): Promise<void> {
    await Promise.all(
      [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write("", resolve))),
    );
  }

  #around(write: () => void): void {
    const line = this.#status;
    this.status();
    write();
    this.status(line);
  }
}
