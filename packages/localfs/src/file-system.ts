import fs, { type Stats, type StatsFs } from "node:fs";

type Path = string | Buffer;
type Encoding = { encoding: "buffer" | "utf8" };

/** The calls that are used. Both `node:fs` and memfs have each of them with the suffix `Sync`. */
interface Calls {
  open(path: Path, flags: number | string, mode?: number): number;
  close(fd: number): void;
  read(fd: number, into: Uint8Array, at: number, length: number, position: number | null): number;
  write(fd: number, from: Uint8Array, at: number, length: number, position: number | null): number;
  fstat(fd: number): Stats;
  fchmod(fd: number, mode: number): void;
  futimes(fd: number, accessed: Date, modified: Date): void;
  ftruncate(fd: number, size: number): void;
  fdatasync(fd: number): void;
  readdir(path: Path, options: Encoding): Path[];
  stat(path: Path): Stats;
  lstat(path: Path): Stats;
  statfs(path: Path): StatsFs;
  readlink(path: Path, options: Encoding): Path;
  realpath(path: Path, options: Encoding): Path;
  mkdir(path: Path, options: { mode: number }): unknown;
  rmdir(path: Path): void;
  unlink(path: Path): void;
  rename(from: Path, to: Path): void;
  link(from: Path, to: Path): void;
  symlink(target: Path, path: Path): void;
  chmod(path: Path, mode: number): void;
  utimes(path: Path, accessed: Date, modified: Date): void;
  truncate(path: Path, size: number): void;
  lchown(path: Path, uid: number, gid: number): void;
}

/** The local disk or a memfs volume. It uses raw descriptors, which cost far less than `FileHandle`s. */
export type FileSystem = {
  [Name in keyof Calls]: (...args: Parameters<Calls[Name]>) => Promise<ReturnType<Calls[Name]>>;
};

type Call = (...args: unknown[]) => unknown;

const NAMES =
  "open close read write fstat fchmod futimes ftruncate fdatasync readdir stat lstat statfs readlink realpath mkdir rmdir unlink rename link symlink chmod utimes truncate lchown";
/** A call that takes this long has waited for a device or a network. */
const SLOW_CALL_MS = 10;
/** After a slow call, calls go to the thread pool for this many times its duration. */
const PENALTY = 20;
/**
 * A write of this size goes to the thread pool: overlapping it with the next read gains more than the hand-off costs.
 */
const LONG_WRITE = 2 * 1024 * 1024;

function fileSystem(callFor: (name: string) => Call): FileSystem {
  return Object.fromEntries(NAMES.split(" ").map((name) => [name, callFor(name)])) as FileSystem;
}

/**
 * Prefers a call's `native` form. Node's default `realpath` is written in JavaScript, and corrupts names that are not
 * UTF-8.
 */
function nodeCall(name: string): Call {
  const call = (fs as unknown as Record<string, Call & { native?: Call }>)[name] as Call & { native?: Call };
  return call.native ?? call;
}

function onThreadPool(name: string): Call {
  return (...args) =>
    new Promise((resolve, reject) => {
      nodeCall(name)(...args, (error: unknown, result: unknown) => (error ? reject(error) : resolve(result)));
    });
}

/** The local disk, by calls that never block. */
export const disk: FileSystem = fileSystem(onThreadPool);

let blocksFrom = 0;

/**
 * The local disk, by synchronous calls for as long as they are served from the cache: a round trip to the thread pool
 * costs several times as much as such a call. While the disk is slow, calls go to the pool, where they overlap.
 */
export const blockingDisk: FileSystem = fileSystem((name) => {
  const pooled = onThreadPool(name);
  if (name === "fdatasync") return pooled;
  const blocking = nodeCall(`${name}Sync`);
  return async (...args) => {
    const startedAt = performance.now();
    if (startedAt < blocksFrom || (name === "write" && Number(args[3]) >= LONG_WRITE)) return pooled(...args);
    const result = blocking(...args);
    const took = performance.now() - startedAt;
    if (took > SLOW_CALL_MS) blocksFrom = startedAt + took * PENALTY;
    return result;
  };
});

/** A memfs volume, by its synchronous calls. */
export function inMemory(volume: object): FileSystem {
  const calls = volume as Record<string, Call>;
  const plain = fileSystem(
    (name) =>
      async (...args) =>
        calls[`${name}Sync`]?.(...args),
  );
  // memfs updates mtime on chmod, which real file systems do not.
  const chmod: FileSystem["chmod"] = async (path, mode) => {
    const { atime, mtime } = await plain.stat(path);
    await plain.chmod(path, mode);
    await plain.utimes(path, atime, mtime);
  };
  // Under Jest, memfs would take a Date from Node's own modules for a number of seconds.
  const utimes: FileSystem["utimes"] = (path, accessed, modified) => plain.utimes(path, accessed, new Date(modified));
  const futimes: FileSystem["futimes"] = (fd, accessed, modified) => plain.futimes(fd, accessed, new Date(modified));
  return { ...plain, chmod, utimes, futimes };
}
