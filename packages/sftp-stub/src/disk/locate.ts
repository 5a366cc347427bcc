import { constants } from "node:fs";
import { posix } from "node:path";
import type { Volume } from "memfs";
import { errno } from "./errno.ts";

const MAX_LINKS = 40;
const MAX_NAME_LENGTH = 255;

/**
 * Resolves an absolute path as a kernel does. The result has no links or dot segments, and its last name need not
 * exist. memfs itself collapses ".." before it follows links, and fails when a new name's parent directory is a link.
 */
export function locate(volume: Volume, path: string, followLast: boolean): string {
  if (path.includes("\0")) throw errno("EINVAL");
  const names = path.split("/");
  let at = "/";
  let links = 0;
  for (let name = names.shift(); name !== undefined; name = names.shift()) {
    if (Buffer.byteLength(name) > MAX_NAME_LENGTH) throw errno("ENAMETOOLONG");
    const next = posix.join(at, name);
    const stats = volume.lstatSync(next, { throwIfNoEntry: false });
    if (!stats) {
      if (names.some((rest) => rest !== "")) throw errno("ENOENT");
      return next;
    }
    if (stats.isSymbolicLink() && (followLast || names.length > 0)) {
      if (++links > MAX_LINKS) throw errno("ELOOP");
      const target = String(volume.readlinkSync(next));
      if (target.startsWith("/")) at = "/";
      names.unshift(...target.split("/"));
    } else if (names.length > 0 && !stats.isDirectory()) throw errno("ENOTDIR");
    else at = next;
  }
  return at;
}

/** Throws unless a name may be added or removed at `path`, which memfs does not always check. */
export function checkParent(volume: Volume, path: string): void {
  volume.accessSync(posix.dirname(path), constants.W_OK);
}
