import { posix } from "node:path";

const MAX_LINKS = 40;
const DESCRIPTOR = /^\/(?:dev|proc\/(\d+)(?:\/task\/\d+)?)\/fd\/(\d+)$/;

/** A process's file descriptor, as named by a path such as /dev/stdout. */
export interface Descriptor {
  fd: number;
  isOwn: boolean;
}

/** The calls needed to follow a symbolic link. `readLink` returns undefined for any other entry. */
export interface Links {
  realPath(path: string): Promise<string>;
  readLink(path: string): Promise<string | undefined>;
}

/**
 * The descriptor that a path leads to, if any. Links are followed one at a time, because realpath would go on to the
 * file that the descriptor has open.
 */
export async function descriptorAt(start: string, links: Links): Promise<Descriptor | undefined> {
  for (let [path, count] = [start, 0]; count < MAX_LINKS; count++) {
    const target = await links.readLink(path);
    // On macOS the entries of /dev/fd are not links.
    if (target === undefined && !path.startsWith("/dev/fd/")) break;
    const directory = await links.realPath(posix.dirname(path));
    const [, pid, fd] = DESCRIPTOR.exec(posix.join(directory, posix.basename(path))) ?? [];
    if (fd !== undefined) return { fd: Number(fd), isOwn: pid === undefined || Number(pid) === process.pid };
    if (target === undefined) break;
    path = posix.resolve(directory, target);
  }
  return undefined;
}
