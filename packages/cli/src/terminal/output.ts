import { once } from "node:events";
import { UrlError } from "@urlop/builtins";
import type { Reword } from "../wording.ts";
import { printable } from "./text.ts";

const CLEAR_LINE = "\r\x1b[K";

/** The command's two streams: results on stdout; messages, and on a terminal a status line below them, on stderr. */
export class Output {
  /** Put before each message, to say which line of a batch it is about. */
  context = "";
  /** How many messages have been given. */
  warnings = 0;
  /** Whether the command does more than print. If so, a closed stdout leaves it unfinished, which is a failure. */
  hasSideEffects = false;
  /** Rewords a message of the library for the command that is running. */
  reword: Reword = (message) => message;
  readonly #given = new Set<string>();
  #status = "";
  #isHeld = false;

  /** Whether a status line can be drawn. */
  get isTerminal(): boolean {
    return process.stderr.isTTY === true && process.env.TERM !== "dumb";
  }

  /** The usable width: one column less than the terminal's, since some terminals wrap at the last column. */
  get width(): number {
    return (process.stderr.columns || 80) - 1;
  }

  /** Writes lines of results. The caller has made them printable. */
  print(lines: string): void {
    this.#withoutStatus(() => process.stdout.write(`${lines}\n`));
  }

  /** Writes a file's bytes, and waits while the reader is behind. */
  async writeBytes(chunk: Uint8Array, signal: AbortSignal): Promise<void> {
    if (!process.stdout.write(chunk)) await once(process.stdout, "drain", { signal });
  }

  /** Writes one line to stderr. */
  say(text: string): void {
    this.#withoutStatus(() => process.stderr.write(`${printable(text)}\n`));
  }

  warn(text: string): void {
    this.warnings++;
    this.say(`urlop: ${this.context}${text}`);
  }

  warnOnce(text: string): void {
    if (!this.#given.has(text)) this.warn(text);
    this.#given.add(text);
  }

  /** Prints an error on one line, with the server's own words if there are any. */
  error(error: unknown): void {
    if (error instanceof UrlError) {
      const { message, detail } = error;
      this.warn(this.reword(message, error) + (detail ? ` (the server said: ${detail})` : ""));
    } else this.warn(error instanceof Error ? error.message : String(error));
  }

  /** Draws the status line. With no argument, it clears it. */
  status(line = ""): void {
    if (!this.#isHeld && (line || this.#status)) process.stderr.write(line ? `\r${line}\x1b[K` : CLEAR_LINE);
    this.#status = this.#isHeld ? "" : line;
  }

  /** Hides the status line while `work`, such as a prompt, runs. */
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

  #withoutStatus(write: () => void): void {
    const line = this.#status;
    this.status();
    write();
    this.status(line);
  }
}
