import { constants } from "node:fs";
import { errno } from "../disk/errno.ts";
import { checkSize, readInode } from "../disk/inode.ts";
import { readAttributes } from "./attributes.ts";
import type { Request } from "./request.ts";
import type { Session } from "./session.ts";
import { STATUS } from "./status.ts";
import { REPLY, type Reply } from "./wire.ts";

const OPEN = { READ: 1, WRITE: 2, APPEND: 4, CREATE: 8, TRUNCATE: 16, EXCLUSIVE: 32 };
// OpenSSH's limit, which keeps DATA within the largest packet that its clients take.
const MAX_READ_SIZE = 255 * 1024;
const EXCESS = 512;

function systemFlags(flags: number): number {
  const access = flags & OPEN.WRITE ? (flags & OPEN.READ ? constants.O_RDWR : constants.O_WRONLY) : constants.O_RDONLY;
  return (
    access |
    (flags & OPEN.APPEND ? constants.O_APPEND : 0) |
    (flags & OPEN.CREATE ? constants.O_CREAT : 0) |
    (flags & OPEN.TRUNCATE ? constants.O_TRUNC : 0) |
    (flags & OPEN.EXCLUSIVE ? constants.O_EXCL : 0)
  );
}

/** OPEN. */
export function open(request: Request, session: Session): Reply {
  const { volume } = session;
  const path = request.path();
  const flags = request.uint32();
  const { mode = 0o666 } = readAttributes(request);
  const located = session.locate(path, flags & OPEN.EXCLUSIVE && flags & OPEN.CREATE ? "keep" : "follow");
  const existing = volume.lstatSync(located, { throwIfNoEntry: false });
  const changes = flags & (OPEN.WRITE | OPEN.CREATE | OPEN.TRUNCATE);
  if (changes && (existing?.isDirectory() || path.endsWith("/"))) throw errno("EISDIR");
  // memfs checks a new file's mode even against the open that creates it, so a read-only file could never be uploaded.
  const fd = volume.openSync(located, systemFlags(flags), 0o600);
  if (!existing) volume.fchmodSync(fd, mode & 0o7755);
  const writable = Boolean(flags & OPEN.WRITE);
  const vanished = session.faults.readOnce && !writable && existing?.isFile();
  if (vanished) volume.unlinkSync(located);
  return session.addHandle({ path, fd, writable, readable: !writable || Boolean(flags & OPEN.READ), vanished });
}

/** CLOSE, of a file or a directory. */
export function close(request: Request, session: Session): Reply {
  const id = request.text();
  request.handle(session, id);
  session.closeHandle(id);
  return STATUS.ok;
}

/** READ. */
export function read(request: Request, session: Session): Reply | undefined {
  const { volume, faults } = session;
  const { fd, readable } = request.handle(session);
  const offset = request.uint64();
  const asked = request.uint32();
  if (volume.fstatSync(fd).isDirectory()) throw errno("EISDIR");
  if (!readable) throw errno("EBADF");
  const left = readInode(volume, fd).size - offset;
  if (faults.readPastEndFails && asked > left) return STATUS.failure;
  if (left <= 0) return STATUS.eof;
  const most = Math.min(asked, MAX_READ_SIZE);
  const wanted = faults.longReads ? most + EXCESS : Math.min(most, left, faults.shortReads ?? most);
  const data = Buffer.alloc(session.countTowardsDrop(wanted));
  if (session.mustDrop && data.length === 0) return undefined;
  volume.readSync(fd, data, 0, data.length, offset);
  return { type: REPLY.DATA, fields: [data] };
}

/** WRITE. */
export function write(request: Request, session: Session): Reply | undefined {
  const { fd, writable, listing } = request.handle(session);
  const offset = request.uint64();
  const data = request.bytes();
  if (listing) throw errno("EISDIR");
  if (!writable) throw errno("EBADF");
  checkSize(offset + data.length);
  const length = session.countTowardsDrop(data.length);
  if (length > 0) session.volume.writeSync(fd, data, 0, length, offset);
  return session.mustDrop ? undefined : STATUS.ok;
}

/** fsync@openssh.com, which has nothing to flush. */
export function fsync(request: Request, session: Session): Reply {
  return request.handle(session).listing ? STATUS.failure : STATUS.ok;
}
