import { createReadStream } from "node:fs";
import { decodeText, pathForDisk, toUrlError } from "@urlop/builtins/internal";
import { UsageError } from "../exit.ts";

/** The most bytes in a config file, a netrc, a batch or a list of files. */
const LARGEST_FILE = 256 * 1024 * 1024;

/** Reads a text file, or stdin for `-`. `what` names it in errors. A missing `optional` file gives undefined. */
export async function readText(path: string, what: string): Promise<string>;
export async function readText(path: string, what: string, optional: boolean): Promise<string | undefined>;
export async function readText(path: string, what: string, optional = false): Promise<string | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(pathForDisk(path))) {
      size += chunk.length;
      if (size > LARGEST_FILE) throw new Error(`it is larger than ${LARGEST_FILE / 2 ** 20} MiB`);
      chunks.push(chunk);
    }
  } catch (thrown) {
    const { code, message } = toUrlError(thrown);
    if (optional && code === "NotFound") return undefined;
    throw new UsageError(`cannot read ${what} ${path}: ${message}`);
  }
  const text = decodeText(Buffer.concat(chunks));
  // An old editor ends a file with Ctrl-Z.
  const clean = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  const nul = clean.indexOf("\0");
  if (nul >= 0)
    throw errorAt(
      path,
      clean.slice(0, nul).split("\n").length,
      "it holds a NUL byte, so it is not text in UTF-8 or UTF-16",
    );
  return clean;
}

/** The usage error for a problem in one line of such a file. */
export function errorAt(path: string, line: number | undefined, problem: string): UsageError {
  return new UsageError(`${path === "-" ? "standard input" : path}${line ? `, line ${line}` : ""}: ${problem}`);
}

/** Word processors put these in place of straight quotes. They are refused, since one could be part of a name. */
export const CURLY_QUOTE = /^[“”‘’„]/;
