// The shell may have opened, as stdin or stdout, the very file that an operand names.
import { fstatSync, type Stats, statSync } from "node:fs";
import { UrlError, type UrlOperator } from "@urlop/builtins";
import { compareTimes, Endpoint, pathForDisk } from "@urlop/builtins/internal";
import { accessOptions, type Invocation } from "../invocation.ts";

/** The file that stdin or stdout has open, if it is a regular one with something in it. */
function redirectedFile(fd: 0 | 1): Stats | undefined {
  const stats = fstatSync(fd);
  return stats.isFile() && stats.size > 0 ? stats : undefined;
}

/** Whether a URL, or the entry `name` below it, is that file on this machine's disk. */
function isThatFile(invocation: Invocation, file: Stats, url: string, name?: string): boolean {
  const { origin, path } = Endpoint.parse(url, accessOptions(invocation)).location.below(name);
  if (origin.scheme !== "file") return false;
  try {
    const { dev, ino } = statSync(pathForDisk(path));
    return dev === file.dev && ino === file.ino;
  } catch {
    return false;
  }
}

function sameFile(name: string, what: string): UrlError {
  return new UrlError("Failed", `${name}: the source and the target are the same: it is where ${what}`);
}

/** Refuses a target that stdin is reading. */
export function checkNotStdin(invocation: Invocation, url: string): void {
  const stdin = redirectedFile(0);
  if (stdin && isThatFile(invocation, stdin, url)) throw sameFile(url, "stdin comes from");
}

/**
 * Refuses a source that stdout is appending to, since that copy would never end. A file on a server can be recognised
 * only by its size and time. If only the size matches, it returns that size as the most to read.
 */
export async function safeLength(invocation: Invocation, at: UrlOperator, path: string): Promise<number | undefined> {
  const stdout = redirectedFile(1);
  if (!stdout) return undefined;
  const refusal = sameFile(path || at.url, "stdout goes");
  if (isThatFile(invocation, stdout, at.url, path || undefined)) throw refusal;
  // A link on the web may work for only one request, and its response has an end of its own.
  if (/^(file|https?):/.test(at.url)) return undefined;
  const info = await at.stat(path, { signal: invocation.signal, followLinks: true }).catch(() => undefined);
  if (info?.size !== stdout.size || info.sizeIsEstimate) return undefined;
  // If this command has already written to stdout, the times could match by chance.
  const isUntouched = stdout.mtimeMs < performance.timeOrigin;
  if (isUntouched && compareTimes(info, { ...info, modified: stdout.mtime }) === "same") throw refusal;
  return info.size;
}
