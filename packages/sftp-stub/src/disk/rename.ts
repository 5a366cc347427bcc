import type { Volume } from "memfs";
import { errno } from "./errno.ts";
import { checkParent } from "./locate.ts";
import { removeDirectory, removeFile } from "./remove.ts";

/** rename(2), on paths from `locate`. memfs's own replaces a target of any type, and loses files in doing so. */
export function rename(volume: Volume, from: string, to: string): void {
  const source = volume.lstatSync(from);
  const target = volume.lstatSync(to, { throwIfNoEntry: false });
  if (source.ino === target?.ino) return;
  if (from === "/") throw errno("EBUSY");
  if (to.startsWith(`${from}/`)) throw errno("EINVAL");
  checkParent(volume, from);
  checkParent(volume, to);
  // These refuse a target of the other kind, and a directory that is not empty.
  if (target) (source.isDirectory() ? removeDirectory : removeFile)(volume, to);
  if (source.isSymbolicLink()) {
    // memfs would move what the link points to.
    volume.linkSync(from, to);
    volume.unlinkSync(from);
  } else volume.renameSync(from, to);
}
