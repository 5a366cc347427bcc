import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { decodeText, settingError, toUrlError } from "urlop/plugin";

/** A path in `~/.ssh`. */
export function inSshFolder(name: string): string {
  return join(homedir(), ".ssh", name);
}

/** Replaces a leading `~` with the home directory. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=[/\\]|$)/, () => homedir());
}

/** Reads one of SSH's text files. A missing file gives undefined, unless `isRequired`. */
export async function readSshFile(path: string, isRequired = false): Promise<string | undefined> {
  try {
    return decodeText(await readFile(expandHome(path)));
  } catch (thrown) {
    const { code, message } = toUrlError(thrown);
    if (!isRequired && code === "NotFound") return undefined;
    throw settingError(`cannot read ${path}: ${message}`);
  }
}
