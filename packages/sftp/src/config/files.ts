import { createReadStream } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { decodeText, settingError, toUrlError } from "urlop/plugin";
import { homeOf } from "./system.ts";

const MAX_FILE_MIB = 64;

/** A path in `~/.ssh`. */
export function inSshFolder(name: string): string {
  return join(homedir(), ".ssh", name);
}

/** Replaces a leading `~` or `~user` with the home directory. */
export function expandHome(path: string): string {
  return path.replace(/^~([^/\\]*)/, (whole, user: string) => homeOf(user) ?? whole);
}

/** Reads one of SSH's text files. A missing file gives undefined, unless `isRequired`. */
export async function readSshFile(path: string, isRequired = false): Promise<string | undefined> {
  const bytes = await readSshBytes(path, isRequired);
  return bytes && decodeText(bytes);
}

/** As {@link readSshFile}, for a file that may be binary. */
export async function readSshBytes(path: string, isRequired = false): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    // A pipe or a device has no size to ask for.
    for await (const chunk of createReadStream(expandHome(path))) {
      size += chunk.length;
      if (size > MAX_FILE_MIB * 2 ** 20) throw new Error(`it is larger than ${MAX_FILE_MIB} MiB`);
      chunks.push(chunk);
    }
  } catch (thrown) {
    const { code, message } = toUrlError(thrown);
    if (!isRequired && code === "NotFound") return undefined;
    throw settingError(`cannot read ${path}: ${message}`);
  }
  return Buffer.concat(chunks);
}
