import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export type Command = [program: string, ...words: string[]];

export const DIST = fileURLToPath(new URL("../dist", import.meta.url));
/** In memory, so that the disk's speed is not what is measured. */
export const FOLDER = `/dev/shm/urlop-bench-${process.env.URLOP_BENCH}`;
/** No proxy, config file or extra certificates of the user's, the last of which slow Node's start. */
const ENVIRONMENT = { PATH: process.env.PATH, HOME: FOLDER, LANG: "C.UTF-8" };

export const urlop = (...words: string[]): Command => [process.execPath, `${DIST}/cli/urlop.js`, ...words];

/** Starts a program that runs beside the benchmark. */
export function background([program, ...words]: Command): ChildProcess {
  return spawn(program, words, { cwd: FOLDER, env: ENVIRONMENT, stdio: ["ignore", "pipe", "pipe"] });
}

/** Runs a program to its end, which must be a success. */
export async function run(command: Command): Promise<{ seconds: number; stdout: string; stderr: string }> {
  const startedAt = performance.now();
  const child = background(command);
  const said = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name]?.on("data", (chunk: Buffer) => {
      said[name] += chunk;
    });
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`${command.join(" ")} exited with ${code}: ${said.stderr.slice(-500)}`);
  return { seconds: (performance.now() - startedAt) / 1000, ...said };
}

export const shell = (script: string): ReturnType<typeof run> => run(["sh", "-ec", script]);

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] as number;
}
