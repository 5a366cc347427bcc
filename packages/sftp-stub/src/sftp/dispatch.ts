import type { SftpFaults } from "../types.ts";
import { mkdir, opendir, readdir, rmdir } from "./directories.ts";
import { close, fsync, open, read, write } from "./files.ts";
import { fsetstat, fstat, lstat, setstat, stat } from "./metadata.ts";
import { plainRename, posixRename, readlink, realpath, remove, symlink } from "./names.ts";
import type { Handler, Request } from "./request.ts";
import type { Session } from "./session.ts";
import { STATUS, statusOf } from "./status.ts";
import { encodePacket, REPLY, type Reply } from "./wire.ts";

const REQUESTS_KEPT = 10_000;
const MAX_LOG_LINE_LENGTH = 8192;
const EXTENDED = 200;
const POSIX_RENAME = "posix-rename@openssh.com";

const HANDLERS: Record<number, [name: string, handler: Handler]> = {
  3: ["OPEN", open],
  4: ["CLOSE", close],
  5: ["READ", read],
  6: ["WRITE", write],
  7: ["LSTAT", lstat],
  8: ["FSTAT", fstat],
  9: ["SETSTAT", setstat],
  10: ["FSETSTAT", fsetstat],
  11: ["OPENDIR", opendir],
  12: ["READDIR", readdir],
  13: ["REMOVE", remove],
  14: ["MKDIR", mkdir],
  15: ["RMDIR", rmdir],
  16: ["REALPATH", realpath],
  17: ["STAT", stat],
  18: ["RENAME", plainRename],
  19: ["READLINK", readlink],
  20: ["SYMLINK", symlink],
};

const EXTENSIONS = new Map<string, Handler>([
  [POSIX_RENAME, posixRename],
  ["fsync@openssh.com", fsync],
]);

/** The reply to INIT. */
export function versionPacket(faults: SftpFaults): Buffer {
  const offered = [...EXTENSIONS.keys()].filter((name) => !(faults.noRenameOver && name === POSIX_RENAME));
  return encodePacket(REPLY.VERSION, [3, ...offered.flatMap((name) => [name, "1"])]);
}

/** Whether a packet type is READ or WRITE. */
export function movesData(type: number): boolean {
  const handler = HANDLERS[type]?.[1];
  return handler === read || handler === write;
}

/** Carries out one request, and logs it. */
export function dispatch(type: number, request: Request, session: Session): Reply | undefined {
  let [name, handler]: [string, Handler?] = HANDLERS[type] ?? [`UNKNOWN ${type}`];
  try {
    if (type === EXTENDED) {
      name = request.text();
      handler = EXTENSIONS.get(name);
    }
    return handler ? handler(request, session) : STATUS.unsupported;
  } catch (error) {
    return statusOf(error);
  } finally {
    const { requests } = session.stub;
    if (requests.push([name, ...request.paths].join(" ").slice(0, MAX_LOG_LINE_LENGTH)) > REQUESTS_KEPT)
      requests.shift();
  }
}
