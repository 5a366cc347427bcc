import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Where a program is looked for when there is no PATH. */
const DEFAULT_PATH = "/usr/bin:/bin";

/** Whether there is an ssh that could take over a login. It starts no program. */
export function hasSystemSsh(): boolean {
  if (process.platform === "win32") return false;
  return (process.env.PATH ?? DEFAULT_PATH).split(delimiter).some((folder) => isProgram(join(folder, "ssh")));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
