import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { scratch } from "./trees.ts";

export const REPOSITORY = fileURLToPath(new URL("../..", import.meta.url));
export const BINARY = `${REPOSITORY}dist/cli/urlop.js`;

interface Options {
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** `null` leaves stdin open. */
  input?: string | Buffer | null;
}

/** Starts a program with an empty home, and no proxy or password from this environment. */
export function start(program: string, words: string[], { cwd = scratch(), env, input }: Options = {}) {
  const child = spawn(program, words, { cwd, env: { PATH: process.env.PATH, HOME: cwd, TZ: "UTC", ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [out, err]: Buffer[][] = [[], []];
  child.stdout.on("data", (chunk) => out.push(chunk));
  child.stderr.on("data", (chunk) => err.push(chunk));
  child.stdin.on("error", () => {});
  if (input !== null) child.stdin.end(input);
  const ended = once(child, "close").then(([code]) => {
    const bytes = Buffer.concat(out);
    return { code, bytes, stdout: `${bytes}`, stderr: `${Buffer.concat(err)}` };
  });
  return { child, ended };
}

/** Starts the built command. */
export const startUrlop = (words: string[], options?: Options) => start(process.execPath, [BINARY, ...words], options);

/** Runs the built command to its end. */
export const urlop = (words: string[], options?: Options) => startUrlop(words, options).ended;

/** Runs a line of bash, in which `urlop` is the built command. */
export const inShell = (line: string, options?: Options) =>
  start("bash", ["-o", "pipefail", "-c", `urlop() { "${process.execPath}" "${BINARY}" "$@"; }; ${line}`], options)
    .ended;

/** Resolves once a command that was given --json reports this many bytes done. */
export function progressOf({ child }: ReturnType<typeof start>, bytes: number): Promise<void> {
  return new Promise((resolve, reject) => {
    child.on("close", () => reject(new Error("the command ended first")));
    child.stdout.on(
      "data",
      (chunk) => [...`${chunk}`.matchAll(/"bytesDone":(\d+)/g)].some(([, done]) => Number(done) >= bytes) && resolve(),
    );
  });
}

/** Runs a program that uses the built library. */
export function runProgram(source: string, options?: Options) {
  const resolved = source.replace(
    /from "urlop(?:\/(\w+))?"/g,
    (_, entry = "index") => `from "${REPOSITORY}dist/${entry}.js"`,
  );
  return start(process.execPath, ["--input-type=module", "--eval", resolved], options).ended;
}
