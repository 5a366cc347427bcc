import { constants } from "node:fs";
import type { Volume } from "memfs";
import { errno } from "./errno.ts";

/** What the disk knows about a file. Times are in seconds. */
export interface Inode {
  mode: number;
  size: number;
  nlink: number;
  uid: number;
  gid: number;
  atime: number;
  mtime: number;
}

/** The attributes that a client asks to change. */
export interface Changes {
  size?: number;
  owner?: [uid: number, gid: number];
  mode?: number;
  times?: [atime: number, mtime: number];
}

// memfs has no sparse files, so one stray offset would take all the memory.
const LARGEST_FILE = 2 ** 30;

/** Throws if a file may not grow to this size. */
export function checkSize(size: number): void {
  if (size > LARGEST_FILE) throw errno("EFBIG");
}

/** lstat(2) of a path from `locate`, or fstat(2) of a descriptor. */
export function readInode(volume: Volume, file: string | number): Inode {
  const stats = typeof file === "number" ? volume.fstatSync(file) : volume.lstatSync(file);
  const isLink = typeof file === "string" && stats.isSymbolicLink();
  return {
    mode: isLink ? constants.S_IFLNK | 0o777 : Number(stats.mode),
    size: isLink ? Buffer.byteLength(volume.readlinkSync(file)) : Number(stats.size),
    nlink: Number(stats.nlink),
    uid: Number(stats.uid),
    gid: Number(stats.gid),
    // memfs rounds down, so the extra half millisecond keeps a time unchanged when it is written back.
    atime: (stats.atime.getTime() + 0.5) / 1000,
    mtime: (stats.mtime.getTime() + 0.5) / 1000,
  };
}

/** Changes the attributes of a path from `locate`, or of a descriptor. */
export function changeInode(volume: Volume, file: string | number, { size, owner, mode, times }: Changes): void {
  if (size !== undefined) {
    checkSize(size);
    if (typeof file === "number") volume.ftruncateSync(file, size);
    else volume.truncateSync(file, size);
  }
  // memfs's chmod and chown set mtime, so the times are always written last.
  const before = readInode(volume, file);
  const [atime, mtime] = times ?? [before.atime, before.mtime];
  if (typeof file === "number") {
    if (mode !== undefined) volume.fchmodSync(file, mode & 0o7777);
    if (owner) volume.fchownSync(file, ...owner);
    volume.futimesSync(file, atime, mtime);
  } else {
    if (mode !== undefined) volume.chmodSync(file, mode & 0o7777);
    if (owner) volume.chownSync(file, ...owner);
    volume.utimesSync(file, atime, mtime);
  }
}
