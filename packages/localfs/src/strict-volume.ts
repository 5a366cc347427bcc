import { posix } from "node:path";
import type { FileSystem } from "./file-system.ts";

const TEXT = { encoding: "utf8" } as const;

function refuse(code: string, message = code): never {
  throw Object.assign(new Error(message), { code });
}

/**
 * Makes a memfs volume's rename behave like rename(2). By itself, memfs renames a file over a whole directory, moves a
 * directory into itself, and renames a link's target in place of the link.
 */
export function strictVolume(volume: FileSystem): FileSystem {
  const orMissing = (): undefined => undefined;
  const realPathOfEntry = async (path: string): Promise<string> =>
    posix.join(`${await volume.realpath(posix.dirname(path), TEXT)}`, posix.basename(path));

  const overrides = {
    async rename(fromPath: string, toPath: string): Promise<void> {
      const source = await volume.lstat(fromPath);
      const [from, to] = [await realPathOfEntry(fromPath), await realPathOfEntry(toPath)];
      if (from === to) return;
      if (to.startsWith(posix.join(from, "/"))) refuse("EINVAL", "cannot move a directory into itself");
      const target = await volume.lstat(to).catch(orMissing);
      if (target && target.isDirectory() !== source.isDirectory()) refuse(source.isDirectory() ? "ENOTDIR" : "EISDIR");
      if (target?.isDirectory()) await volume.rmdir(to);
      else if (target && (target.isSymbolicLink() || source.isSymbolicLink())) await volume.unlink(to);
      if (!source.isSymbolicLink()) return volume.rename(from, to);
      await volume.symlink(await volume.readlink(from, TEXT), to);
      await volume.unlink(from);
    },
  };
  return Object.assign(Object.create(volume), overrides);
}
