import { changeInode, readInode } from "../disk/inode.ts";
import { attributeFields, readAttributes } from "./attributes.ts";
import type { Request } from "./request.ts";
import type { Session } from "./session.ts";
import { STATUS } from "./status.ts";
import { REPLY, type Reply } from "./wire.ts";

function attributesOf(file: string | number, { volume, faults }: Session): Reply {
  return { type: REPLY.ATTRS, fields: attributeFields(readInode(volume, file), faults.bareAttributes) };
}

/** STAT. */
export function stat(request: Request, session: Session): Reply {
  return attributesOf(session.locate(request.path(), "follow"), session);
}

/** LSTAT. */
export function lstat(request: Request, session: Session): Reply {
  return attributesOf(session.locate(request.path(), "keep"), session);
}

/** FSTAT. */
export function fstat(request: Request, session: Session): Reply {
  const { fd, vanished, listing } = request.handle(session);
  if (listing) return STATUS.failure;
  return vanished ? STATUS.noSuchFile : attributesOf(fd, session);
}

/** SETSTAT. */
export function setstat(request: Request, session: Session): Reply {
  const path = request.path();
  if (session.faults.noSetstat) return STATUS.unsupported;
  changeInode(session.volume, session.locate(path, "follow"), readAttributes(request));
  return STATUS.ok;
}

/** FSETSTAT. */
export function fsetstat(request: Request, session: Session): Reply {
  const { fd, writable, listing } = request.handle(session);
  if (session.faults.noSetstat) return STATUS.unsupported;
  if (listing) return STATUS.failure;
  const changes = readAttributes(request);
  // ftruncate(2) gives EINVAL for a file that is not open for writing, where memfs would cut it.
  if (changes.size !== undefined && !writable) return STATUS.badMessage;
  changeInode(session.volume, fd, changes);
  return STATUS.ok;
}
