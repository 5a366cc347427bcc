import fs, { type Stats, type StatsFs } from "node:fs";

type Path = string | Buffer;
type Encoding = { encoding: "buffer" | "utf8" };

/** The calls that are used, as `node:fs` and memfs both have them with `Sync` on the end. */
interface Calls {
  open(path: Path, flags: number | string, mode?: number): number;
  close(fd: number): void;
  read(fd: number, into: Uint8Array, at: number, length: number, position: number | null): number;
  write(fd: number, from: Uint8Array, at: number, length: number, position: number | null): number;
  fstat(fd: number): Stats;
  fchmod(fd: number, mode: number): void;
  futimes(fd: number, accessed: Date, modified: Date): void;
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
  symlink(target: Path, path: Path): void;
  chmod(path: Path, mode: number): void;
  utimes(path: Path, accessed: Date, modified: Date): void;
  truncate(path: Path, size: number): void;
  lchown(path: Path, uid: number, gid: number): void;
}

/** A disk or a volume. It goes by descriptors, which cost far less than `FileHandle`s. */
export type FileSystem = {
  [Name in keyof Calls]: (...words: Parameters<Calls[Name]>) => Promise<ReturnType<Calls[Name]>>;
};

type Call = (...words: unknown[]) => unknown;

const NAMES =
  "open close read write fstat fchmod futimes fdatasync readdir stat lstat statfs readlink realpath mkdir rmdir unlink rename symlink chmod utimes truncate lchown";
/** A call that takes this long has waited for a device or a network. */
const SLOW_CALL_MS = 10;
/** How many times as long as a slow call took, the calls after it go to the thread pool. */
const PENALTY = 20;
/** A write of this much takes long enough that reading on meanwhile gains more than the hop costs. */
const LONG_WRITE = 2 * 1024 * 1024;

function fileSystem(callFor: (name: string) => Call): FileSystem {
  return Object.fromEntries(NAMES.split(" ").map((name) => [name, callFor(name)])) as FileSystem;
}

/** Node's own `realpath` is written in JavaScript, and spoils a name that is not UTF-8. */
function nodeCall(name: string): Call {
  const call = (fs as unknown as Record<string, Call & { native?: Call }>)[name] as Call & { native?: Call };
  return call.native ?? call;
}

function onThreadPool(name: string): Call {
  return (...words) =>
    new Promise((resolve, reject) => {
      nodeCall(name)(...words, (error: unknown, answer: unknown) => (error ? reject(error) : resolve(answer)));
    });
}

/** The local disk, by calls that never block. */
export const disk: FileSystem = fileSystem(onThreadPool);

let blocksFrom = 0;

/**
 * The local disk, by calls that block for as long as it answers from its cache: a hop to the thread pool and back
 * costs several times as much as such a call. While it is slow they go to the pool, where they overlap.
 */
export const blockingDisk: FileSystem = fileSystem((name) => {
  const pooled = onThreadPool(name);
  if (name === "fdatasync") return pooled;
  const blocking = nodeCall(`${name}Sync`);
  return async (...words) => {
    const startedAt = performance.now();
    if (startedAt < blocksFrom || (name === "write" && Number(words[3]) >= LONG_WRITE)) return pooled(...words);
    const answer = blocking(...words);
    const took = performance.now() - startedAt;
    if (took > SLOW_CALL_MS) blocksFrom = startedAt + took * PENALTY;
    return answer;
  };
});

/** A memfs volume, which has nothing to wait for. */
export function inMemory(volume: object): FileSystem {
  const calls = volume as Record<string, Call>;
  const plain = fileSystem(
    (name) =>
      async (...words) =>
        calls[`${name}Sync`]?.(...words),
  );
  // memfs counts a change of mode as a modification, which no disk does.
  const chmod: FileSystem["chmod"] = async (path, mode) => {
    const { atime, mtime } = await plain.stat(path);
    await plain.chmod(path, mode);
    await plain.utimes(path, atime, mtime);
  };
  return { ...plain, chmod };
}
