import type { AttributesRequest } from "urlop/plugin";
import type { FileSystem } from "./file-system.ts";

const [SET_USER_ID, SET_GROUP_ID] = [0o4000, 0o2000];

/** Sets an entry's owner and group, or only its group if that fails. Only root can change the owner. */
async function changeOwner(fs: FileSystem, path: string | Buffer, uid: number, gid: number): Promise<void> {
  const now = await fs.lstat(path);
  // Even a chown that changes nothing clears the set-ID bits.
  if (now.uid === uid && now.gid === gid) return;
  await fs.lchown(path, uid, gid).catch(() => fs.lchown(path, -1, gid));
}

/** Gives a file the owner and the group of the one that it is about to replace. */
export async function inheritOwner(fs: FileSystem, path: string | Buffer, replaced: string | Buffer): Promise<void> {
  await fs
    .lstat(replaced)
    .then(({ uid, gid }) => changeOwner(fs, path, uid, gid))
    .catch(() => {});
}

/** Gives a copy its original's owner if `keepOwner` is set, and returns the mode that is safe to give it. */
export async function applyOriginalOwner(
  fs: FileSystem,
  path: string | Buffer,
  { original, permissions }: AttributesRequest,
): Promise<number | undefined> {
  if (!original) return permissions;
  const [uid, gid] = [Number(original.owner), Number(original.group)];
  if (original.keepOwner) await changeOwner(fs, path, uid, gid).catch(() => {});
  if (permissions === undefined || !(permissions & (SET_USER_ID | SET_GROUP_ID))) return permissions;
  const now = await fs.stat(path);
  if (now.isDirectory()) return permissions;
  // A set-ID program must not end up running as the user who copied it.
  return permissions & ~((now.uid === uid ? 0 : SET_USER_ID) | (now.gid === gid ? 0 : SET_GROUP_ID));
}
