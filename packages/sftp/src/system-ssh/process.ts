import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import type { Socket } from "node:net";
import { Duplex, type Readable } from "node:stream";
import { toUrlError, withTimeout } from "urlop/plugin";
import type { Janitor } from "./janitor.ts";

const EXIT_WAIT_MS = 500;
/** How much of ssh's error output is kept. */
const LAST_LINES = 30;
const LONGEST_LINE = 1000;

/** There is no ssh to run. The message continues a sentence about it. */
export class NotStarted extends Error {}

/** How ssh ended. */
export interface Ending {
  /** The server's program's exit status, or 255 for ssh's own failure. It is null after a signal. */
  status: number | null;
  /** The end of its error output, without control characters. */
  lines: string[];
}

/** Text from ssh or a server as one line, without the characters that a terminal would act on. */
export function plainLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]+/gu, " ").trim();
}

/** Unlike `readline`, this keeps only the start of a line that never ends. */
function readLines(input: Readable, onLine: (line: string) => void): void {
  let rest = "";
  const take = (text: string): void => {
    const lines = (rest + text).split("\n").map((line) => line.slice(0, LONGEST_LINE));
    rest = lines.pop() as string;
    for (const line of lines.map(plainLine)) if (line) onLine(line);
  };
  const finish = (): void => take("\n");
  input.setEncoding("utf8").on("data", take).on("end", finish).on("error", finish);
}

/** A running ssh, with the programs that it starts. */
export class SshProcess {
  /** ssh's input and output. It ends only after ssh has, so that the reason is known by then. */
  readonly stream: Duplex;
  /** Resolves when the server first sends data, which is after the login. */
  readonly loggedIn: Promise<void>;
  readonly ended: Promise<Ending>;

  readonly #child: ChildProcessWithoutNullStreams;
  readonly #janitor: Janitor;

  static async start(
    words: string[],
    env: NodeJS.ProcessEnv,
    janitor: Janitor,
    onLine: (line: string) => void,
  ): Promise<SshProcess> {
    // In a session of its own, ssh cannot ask on the terminal, and Ctrl-C leaves it to the app to close the connection.
    const child = spawn("ssh", words, { env, detached: true });
    if (child.pid !== undefined) return new SshProcess(child, janitor, onLine);
    const { code, message } = toUrlError((await once(child, "error"))[0]);
    throw new NotStarted(code === "NotFound" ? "is not installed, or is not on the PATH" : `cannot start: ${message}`);
  }

  private constructor(child: ChildProcessWithoutNullStreams, janitor: Janitor, onLine: (line: string) => void) {
    this.#child = child;
    this.#janitor = janitor;
    janitor.adopt(child.pid as number);

    const { stdin, stdout } = child;
    stdin.on("error", () => {});
    this.stream = new Duplex({
      read: () => void stdout.resume(),
      final: (done) => void stdin.end(() => done()),
      writev: (chunks, done) => {
        stdin.cork();
        for (const [at, { chunk }] of chunks.entries())
          stdin.write(chunk, at === chunks.length - 1 ? () => done() : undefined);
        stdin.uncork();
      },
    });
    this.loggedIn = new Promise((resolve) => stdout.once("data", () => resolve()));
    stdout.on("data", (chunk: Buffer) => this.stream.push(chunk) || stdout.pause());
    // After a failed start, ssh's exit status is worth waiting for. The login's time-out bounds that.
    const onEnd = (): void => void stdin.end();
    stdout.on("end", onEnd).on("error", onEnd);
    void this.loggedIn.then(() => stdout.once("close", () => void this.close()));
    this.ended = this.#watch(onLine);
  }

  setIdle(idle: boolean): void {
    const child = this.#child;
    for (const handle of [child, ...(child.stdio as unknown as Socket[])]) handle[idle ? "unref" : "ref"]?.();
  }

  /** Lets ssh end the session politely, and kills it if that takes long. */
  async close(): Promise<void> {
    this.#child.stdin.end();
    await withTimeout(this.ended, EXIT_WAIT_MS);
    this.kill();
  }

  kill(): void {
    this.#janitor.clear();
  }

  async #watch(onLine: (line: string) => void): Promise<Ending> {
    const child = this.#child;
    const lines: string[] = [];
    readLines(child.stderr, (line) => {
      if (lines.push(line) > LAST_LINES) lines.shift();
      onLine(line);
    });
    const closed = new Promise((resolve) => child.once("close", resolve));
    const status = await new Promise<number | null>((resolve) => child.once("exit", resolve));
    this.kill();
    // A ProxyCommand may have left a daemon behind that holds the pipes open.
    await withTimeout(closed, EXIT_WAIT_MS);
    for (const pipe of child.stdio) pipe?.destroy();
    this.stream.push(null);
    return { status, lines };
  }
}
