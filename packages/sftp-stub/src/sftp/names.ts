import { posix } from "node:path";
import { errno } from "../disk/errno.ts";
import { removeFile } from "../disk/remove.ts";
import { rename } from "../disk/rename.ts";
import type { Request } from "./request.ts";
import type { Session } from "./session.ts";
import { STATUS } from "./status.ts";
import { REPLY, type Reply } from "./wire.ts";

const oneName = (name: string): Reply => ({ type: REPLY.NAME, fields: [1, name, name, 0] });

function move(from: string, to: string, session: Session, replace: boolean): Reply {
  const { volume } = session;
  if ([from, to].some((path) => /^\.\.?$/.test(posix.basename(path)))) throw errno("EBUSY");
  const source = session.locate(from, "keep");
  const target = session.locate(to, "keep");
  const isDirectory = volume.lstatSync(source).isDirectory();
  if (!replace && volume.lstatSync(target, { throwIfNoEntry: false })) throw errno("EEXIST");
  if (to.endsWith("/") && !isDirectory) throw errno("ENOTDIR");
  rename(volume, source, target);
  return STATUS.ok;
}

/** RENAME, which refuses an existing target. */
export function plainRename(request: Request, session: Session): Reply {
  return move(request.path(), request.path(), session, false);
}

/** posix-rename@openssh.com, which replaces an existing target. */
export function posixRename(request: Request, session: Session): Reply {
  const [from, to] = [request.path(), request.path()];
  return session.faults.noRenameOver ? STATUS.unsupported : move(from, to, session, true);
}

/** REMOVE. */
export function remove(request: Request, session: Session): Reply {
  removeFile(session.volume, session.locate(request.path(), "keep"));
  return STATUS.ok;
}

/** REALPATH. As with OpenSSH, the last name need not exist. */
export function realpath(request: Request, session: Session): Reply {
  return oneName(session.locate(request.path() || ".", "follow"));
}

/** READLINK. */
export function readlink(request: Request, session: Session): Reply {
  return oneName(String(session.volume.readlinkSync(session.locate(request.path(), "keep"))));
}

/** SYMLINK, with the target first. That is OpenSSH's order, and the reverse of the draft's. */
export function symlink(request: Request, session: Session): Reply {
  const [target, path] = [request.path(), request.path()];
  const located = session.locate(path, "keep");
  if (session.volume.lstatSync(located, { throwIfNoEntry: false })) throw errno("EEXIST");
  session.volume.symlinkSync(target, located);
  return STATUS.ok;
}
