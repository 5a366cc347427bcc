import { constants } from "node:fs";
import { copyFile } from "node:fs/promises";
import { type AcceptRequest, toUrlError, UrlError } from "urlop/plugin";
import { isSparse } from "./contents.ts";
import { disk } from "./file-system.ts";

const WATCH_MS = 100;
const { O_WRONLY, O_CREAT, O_EXCL, COPYFILE_EXCL, COPYFILE_FICLONE, COPYFILE_FICLONE_FORCE } = constants;

function unsupported(cause?: unknown): never {
  throw new UrlError("Unsupported", "the kernel cannot make this copy", { cause });
}

/**
 * Has the kernel copy a file to a new name, as a reflink where the file system supports that. The kernel writes in
 * order, so a copy that a crash interrupts can be resumed. A refusal is thrown as `Unsupported`: the caller then
 * streams the file, which reports the real error.
 */
export async function kernelCopy(from: string | Buffer, to: string | Buffer, request: AcceptRequest): Promise<void> {
  const { permissions = 0o666, signal, heartbeat, announceProgress, durable } = request;
  // The copy has the source's mode from its first byte, which must not be set-user-ID or bar the next run from writing.
  const source = await disk.stat(from).catch(unsupported);
  if (!source.isFile() || source.mode & 0o7000 || !(source.mode & 0o200)) unsupported();
  // An empty file shows what mode and group the umask and the directory give to a new one.
  await disk.close(await disk.open(to, O_WRONLY | O_CREAT | O_EXCL, permissions & 0o777).catch(unsupported));
  const usual = await disk.stat(to).finally(() => disk.unlink(to));
  // The copy must not be readable by more users while it is made than when it is finished.
  if (source.mode & ~usual.mode & 0o046) unsupported();
  signal.throwIfAborted();
  const watch = setInterval(async () => {
    heartbeat?.();
    const stats = await disk.stat(to).catch(() => undefined);
    if (stats && watch.hasRef()) announceProgress?.(stats.size);
  }, WATCH_MS);
  try {
    // Any copy but a clone would fill the holes.
    await copyFile(from, to, COPYFILE_EXCL | (isSparse(source) ? COPYFILE_FICLONE_FORCE : COPYFILE_FICLONE)).catch(
      unsupported,
    );
  } finally {
    clearInterval(watch.unref());
  }
  signal.throwIfAborted();
  try {
    const made = await disk.stat(to);
    // Later versions of Node give the copy the source's owner.
    if (made.uid !== usual.uid || made.gid !== usual.gid) await disk.lchown(to, usual.uid, usual.gid);
    if (made.mode !== usual.mode) await disk.chmod(to, usual.mode & 0o777);
    if (!durable) return;
    const fd = await disk.open(to, "r");
    await disk.fdatasync(fd).finally(() => disk.close(fd));
  } catch (error) {
    throw toUrlError(error);
  }
}
