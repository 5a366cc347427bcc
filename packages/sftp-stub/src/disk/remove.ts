import type { Volume } from "memfs";
import { errno } from "./errno.ts";
import { checkParent } from "./locate.ts";

/** unlink(2), on a path from `locate`. */
export function removeFile(volume: Volume, path: string): void {
  if (volume.lstatSync(path).isDirectory()) throw errno("EISDIR");
  checkParent(volume, path);
  volume.unlinkSync(path);
}

/** rmdir(2), on a path from `locate`. */
export function removeDirectory(volume: Volume, path: string): void {
  if (path === "/") throw errno("EBUSY");
  if (!volume.lstatSync(path).isDirectory()) throw errno("ENOTDIR");
  checkParent(volume, path);
  volume.rmdirSync(path);
}
