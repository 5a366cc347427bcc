import { constants } from "node:fs";
import { copyFile } from "node:fs/promises";
import { type AcceptRequest, toUrlError, UrlError } from "@urlop/core";
import { disk } from "./file-system.ts";

const WATCH_MS = 100;
const { O_WRONLY, O_CREAT, O_EXCL, COPYFILE_EXCL, COPYFILE_FICLONE } = constants;

function unfit(cause?: unknown): never {
  throw new UrlError("Unsupported", "the kernel cannot make this copy", { cause });
}

/**
 * Has the kernel copy a file to a new name, by sharing its blocks where the file system can. It writes in order, so
 * what a crash leaves can be resumed. Whatever it refuses is `Unsupported`, and a stream then finds out the reason.
 */
export async function kernelCopy(from: string | Buffer, to: string | Buffer, request: AcceptRequest): Promise<void> {
  const { permissions = 0o666, signal, heartbeat, announceProgress, durable } = request;
  // The copy has the source's mode from its first byte, which must not be set-user-ID or bar the next run from writing.
  const source = await disk.stat(from).catch(unfit);
  if (!source.isFile() || source.mode & 0o7000 || !(source.mode & 0o200)) unfit();
  // An empty file shows what mode and group the umask and the directory give to a new one.
  await disk.close(await disk.open(to, O_WRONLY | O_CREAT | O_EXCL, permissions & 0o777).catch(unfit));
  const usual = await disk.stat(to).finally(() => disk.unlink(to));
  // Nor may it be open to more readers meanwhile than it will be in the end.
  if (source.mode & ~usual.mode & 0o046) unfit();
  signal.throwIfAborted();
  const watch = setInterval(async () => {
    heartbeat?.();
    const stats = await disk.stat(to).catch(() => undefined);
    if (stats && watch.hasRef()) announceProgress?.(stats.size);
  }, WATCH_MS);
  try {
    await copyFile(from, to, COPYFILE_EXCL | COPYFILE_FICLONE).catch(unfit);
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
