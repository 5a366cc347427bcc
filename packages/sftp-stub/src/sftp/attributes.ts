import type { Changes, Inode } from "../disk/inode.ts";
import type { Field, FieldReader } from "./wire.ts";

const SIZE = 1;
const OWNER = 2;
const MODE = 4;
const TIMES = 8;

/** Reads an ATTRS. Extended pairs are left unread, since nothing follows them in any request. */
export function readAttributes(fields: FieldReader): Changes {
  const flags = fields.uint32();
  return {
    size: flags & SIZE ? fields.uint64() : undefined,
    owner: flags & OWNER ? [fields.uint32(), fields.uint32()] : undefined,
    mode: flags & MODE ? fields.uint32() : undefined,
    times: flags & TIMES ? [fields.uint32(), fields.uint32()] : undefined,
  };
}

/** The fields of an ATTRS. A bare one has only the permissions and the times. */
export function attributeFields({ size, uid, gid, mode, atime, mtime }: Inode, bare = false): Field[] {
  return bare
    ? [MODE | TIMES, mode & 0o7777, atime, mtime]
    : [SIZE | OWNER | MODE | TIMES, BigInt(size), uid, gid, mode, atime, mtime];
}
