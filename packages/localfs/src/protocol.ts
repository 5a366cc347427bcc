import { constants, type Stats } from "node:fs";
import { posix } from "node:path";
import {
  type AttributesRequest,
  type GetRequest,
  ignoreErrors,
  type ListRequest,
  type NetworkProtocol,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  type RenameRequest,
  type StatRequest,
  toUrlError,
  UrlError,
  type UrlInfo,
} from "urlop/plugin";
import { readContents, retryUntilReady, writeContents } from "./contents.ts";
import { type Descriptor, descriptorAt } from "./descriptors.ts";
import type { FileSystem } from "./file-system.ts";
import { applyOriginalOwner, inheritOwner } from "./ownership.ts";
import { nameOf, type PathStyle } from "./paths.ts";

const { O_RDONLY, O_WRONLY, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_NONBLOCK } = constants;
/** How many entries of a listing are stat'ed concurrently. */
const STAT_BATCH = 64;
/** The statfs types of FAT and exFAT on Linux. They may round a time to two seconds. */
const FAT_TYPES = [0x4d44, 0x2011bab0];
const OWNER_READ_WRITE = 0o600;

function fail(error: unknown): never {
  throw toUrlError(error);
}

/** Every operation, on the local disk or on memfs. */
export class FileSystemProtocol implements NetworkProtocol {
  readonly #fs: FileSystem;
  readonly #style: PathStyle;
  readonly #precisions = new Map<number, Promise<number | undefined>>();

  constructor(fileSystem: FileSystem, style: PathStyle) {
    this.#fs = fileSystem;
    this.#style = style;
  }

  async *operationListChildren({ path, wants = () => true }: ListRequest): AsyncGenerator<UrlInfo> {
    const found = await this.#fs.readdir(this.#style.native(path), { encoding: this.#style.encoding }).catch(fail);
    const names = found.map(nameOf).filter(wants);
    const prefix = path.endsWith("/") ? path : `${path}/`;
    for (let at = 0; at < names.length; at += STAT_BATCH) {
      const batch = names.slice(at, at + STAT_BATCH).map((name) => this.#describe(prefix + name, false));
      // An entry may be removed between the readdir and its lstat.
      for (const info of await Promise.all(batch.map((each) => each.catch(ignoreErrors("NotFound")))))
        if (info) yield info;
    }
  }

  async operationStat({ path, followLinks = false, forWriting }: StatRequest): Promise<UrlInfo> {
    const info = await this.#describe(path, followLinks, forWriting);
    const isDescriptor = forWriting && info.type === "file" && (await this.#descriptorAt(path));
    return isDescriptor ? { ...info, type: "other", size: undefined } : info;
  }

  async *operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    const fd = await this.#open(request, O_RDONLY);
    try {
      yield* readContents(this.#fs, fd, request);
    } catch (error) {
      fail(error);
    } finally {
      await this.#fs.close(fd);
    }
  }

  async operationPut(request: PutRequest): Promise<PutReceipt> {
    const fs = this.#fs;
    const { offset, durable, modified, exclusive, append, isDevice } = request;
    if (isDevice) return this.#writeThrough(request);
    const mode = (request.permissions ?? 0o666) & 0o777;
    const start = append ? O_APPEND : offset === undefined ? O_TRUNC : 0;
    // An unfinished file stays writable, so that the next run can resume it.
    const fd = await this.#open(
      request,
      O_WRONLY | (offset ? 0 : O_CREAT) | start | (exclusive ? O_EXCL : 0),
      mode | OWNER_READ_WRITE,
    );
    try {
      await writeContents(fs, fd, request);
      const stats = await fs.fstat(fd);
      if (!stats.isFile()) return {};
      if (!(mode & 0o200)) await fs.fchmod(fd, stats.mode & (mode | 0o400));
      const keptModified =
        modified &&
        (await fs.futimes(fd, new Date(), modified).then(
          () => true,
          () => false,
        ));
      if (durable) await fs.fdatasync(fd);
      return { storedSize: stats.size, keptModified };
    } catch (error) {
      return fail(error);
    } finally {
      await fs.close(fd).catch(fail);
    }
  }

  async operationMkDir({ path, permissions = 0o777 }: ProtocolRequest & { permissions?: number }): Promise<void> {
    await this.#fs.mkdir(this.#style.native(path), { mode: (permissions & 0o777) | 0o700 }).catch(fail);
  }

  async operationRemove({ path }: ProtocolRequest): Promise<void> {
    const native = this.#style.native(path);
    const stats = await this.#fs.lstat(native).catch(fail);
    await (stats.isDirectory() ? this.#fs.rmdir(native) : this.#fs.unlink(native)).catch(fail);
  }

  async operationRename({ path, to, type, durable, replacesFile, exclusive }: RenameRequest): Promise<void> {
    const [source, target] = [this.#style.native(path), this.#style.native(to)];
    if (replacesFile && this.#style.isUnix) await inheritOwner(this.#fs, source, target);
    const isDone = exclusive && type === "file" && (await this.#renameByHardLink(source, target));
    if (!isDone) await this.#fs.rename(source, target).catch(fail);
    if (durable) await this.#flushDirectory(posix.dirname(to));
  }

  async operationSetAttributes(request: AttributesRequest): Promise<void> {
    const { path, size, modified, checkOnly } = request;
    if (checkOnly) return;
    const native = this.#style.native(path);
    if (size !== undefined) await this.#fs.truncate(native, size).catch(fail);
    const permissions = await applyOriginalOwner(this.#fs, native, request).catch(fail);
    if (permissions !== undefined) await this.#fs.chmod(native, permissions).catch(fail);
    if (modified !== undefined) await this.#fs.utimes(native, new Date(), modified).catch(fail);
  }

  async operationSymlink({ path, target }: ProtocolRequest & { target: string }): Promise<void> {
    await this.#fs.symlink(this.#style.encode(target), this.#style.native(path)).catch(fail);
  }

  async operationRealPath({ path }: ProtocolRequest): Promise<string> {
    const encoding = this.#style.encoding;
    return this.#style.portable(await this.#fs.realpath(this.#style.native(path), { encoding }).catch(fail));
  }

  /**
   * Renames without replacing: unlike rename(2), link(2) fails if the target exists. Returns false where there are no
   * hard links, as on FAT.
   */
  async #renameByHardLink(from: string | Buffer, to: string | Buffer): Promise<boolean> {
    try {
      await this.#fs.link(from, to);
    } catch (error) {
      return Object(error).code === "EEXIST" ? fail(error) : false;
    }
    await this.#fs.unlink(from).catch(async (error: unknown) => {
      // If the old name is already gone, the new one is the only copy and must stay.
      if (Object(error).code === "ENOENT") return;
      await this.#fs.unlink(to).catch(() => {});
      fail(error);
    });
    return true;
  }

  /** Writes to a device, a pipe or an open descriptor, without truncating it. */
  async #writeThrough(request: PutRequest): Promise<PutReceipt> {
    const fs = this.#fs;
    const descriptor = await this.#descriptorAt(request.path);
    const isFile = descriptor && (await fs.stat(this.#style.native(request.path)).catch(fail)).isFile();
    // Writing through the inherited descriptor advances its offset, so that the shell's next output comes after ours.
    const own = isFile && descriptor.isOwn ? descriptor.fd : undefined;
    const fd = own ?? (await this.#open(request, O_WRONLY | (isFile ? O_APPEND : 0)));
    try {
      await writeContents(fs, fd, request).catch(fail);
      return {};
    } finally {
      if (own === undefined) await fs.close(fd).catch(fail);
    }
  }

  async #descriptorAt(path: string): Promise<Descriptor | undefined> {
    const [fs, style] = [this.#fs, this.#style];
    if (!style.isUnix) return undefined;
    const options = { encoding: style.encoding };
    return descriptorAt(path, {
      realPath: (each) => fs.realpath(style.native(each), options).then(nameOf, fail),
      readLink: (each) => fs.readlink(style.native(each), options).then(nameOf, () => undefined),
    });
  }

  /**
   * Opens with O_NONBLOCK. A blocking call on a pipe cannot be aborted, and would keep the process alive even past
   * `exit`.
   */
  #open({ path, signal }: ProtocolRequest, flags: number, mode?: number): Promise<number> {
    return retryUntilReady(
      () => this.#fs.open(this.#style.native(path), flags | (this.#style.isUnix ? O_NONBLOCK : 0), mode),
      signal,
    ).catch(fail);
  }

  async #describe(path: string, followLinks: boolean, countsLinks = false): Promise<UrlInfo> {
    const native = this.#style.native(path);
    const stats = await (followLinks ? this.#fs.stat(native) : this.#fs.lstat(native)).catch(fail);
    const type = typeOf(stats);
    const encoding = this.#style.encoding;
    return {
      name: posix.basename(path),
      type,
      size: type === "file" ? stats.size : undefined,
      modified: stats.mtime,
      timePrecision: stats.mtimeMs % 1000 === 0 ? await this.#precisionOf(stats.dev, native) : undefined,
      permissions: stats.mode & 0o7777,
      owner: String(stats.uid),
      group: String(stats.gid),
      hardLinks: countsLinks && type === "file" ? stats.nlink : undefined,
      linkTarget: type === "symlink" ? nameOf(await this.#fs.readlink(native, { encoding }).catch(fail)) : undefined,
    };
  }

  #precisionOf(device: number, native: string | Buffer): Promise<number | undefined> {
    const precision =
      this.#precisions.get(device) ??
      this.#fs.statfs(native).then(
        ({ type }) => (FAT_TYPES.includes(type) ? 2000 : undefined),
        () => undefined,
      );
    this.#precisions.set(device, precision);
    return precision;
  }

  /** Makes a new name survive a power cut. Windows, and some file systems, cannot open or flush a directory. */
  async #flushDirectory(path: string): Promise<void> {
    const directory = await this.#fs.open(this.#style.native(path), "r").catch(() => undefined);
    if (directory === undefined) return;
    try {
      await this.#fs.fdatasync(directory);
    } catch (error) {
      if (Object(error).code === "EIO")
        throw new UrlError("Failed", "the disk failed to store the new name", { cause: error });
    } finally {
      await this.#fs.close(directory);
    }
  }
}

function typeOf(stats: Stats): UrlInfo["type"] {
  if (stats.isFile()) return "file";
  if (stats.isDirectory()) return "directory";
  return stats.isSymbolicLink() ? "symlink" : "other";
}
