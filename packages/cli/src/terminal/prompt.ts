import { openSync } from "node:fs";
import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { ReadStream, WriteStream } from "node:tty";
import { printable } from "./text.ts";

/** The user's terminal, also where stdin is a pipe. Under cron there is none, and nothing may wait for an answer. */
function terminal(): { input: ReadStream; output: WriteStream } | undefined {
  const { stdin, stderr } = process;
  if (stdin.isTTY && stderr.isTTY) return { input: stdin, output: stderr };
  if (!stdin.isTTY && !stderr.isTTY) return undefined;
  try {
    return { input: new ReadStream(openSync("/dev/tty", "r")), output: new WriteStream(openSync("/dev/tty", "w")) };
  } catch {
    return undefined;
  }
}

/** Asks a question, and with `secret` hides what is typed. It returns undefined if there is no terminal. */
export async function ask(question: string, secret: boolean): Promise<string | undefined> {
  const { input, output } = terminal() ?? {};
  if (!input || !output) return undefined;
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const reader = createInterface({ input, output: nowhere, terminal: secret, historySize: 0 });
  output.write(printable(question));
  try {
    return await new Promise((resolve) => {
      reader.once("line", resolve).once("close", () => resolve(undefined));
      // With echo off, Ctrl-C comes as a key and not as a signal.
      reader.once("SIGINT", () => {
        process.emit("SIGINT", "SIGINT");
        resolve(undefined);
      });
    });
  } finally {
    reader.close();
    if (secret) output.write("\n");
  }
}
