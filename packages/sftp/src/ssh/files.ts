import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import { badSetting, decodeText, toUrlError } from "@urlop/core";

/** A path in `~/.ssh`. */
export function inSshFolder(name: string): string {
  return join(homedir(), ".ssh", name);
}

export function expandHome(path: string): string {
  return path.replace(/^~(?=[/\\]|$)/, () => homedir());
}

/** Reads one of SSH's text files. One that was not asked for by name may be missing. */
export async function readSshFile(path: string, isNamed = false): Promise<string | undefined> {
  try {
    return decodeText(await readFile(expandHome(path)));
  } catch (thrown) {
    const { code, message } = toUrlError(thrown);
    if (!isNamed && code === "NotFound") return undefined;
    throw badSetting(`cannot read ${path}: ${message}`);
  }
}
