import { REPLY, type Reply } from "./wire.ts";

const status = (code: number, message: string): Reply => ({ type: REPLY.STATUS, fields: [code, message, ""] });

/** The STATUS replies, with OpenSSH's messages, which add nothing to the code. */
export const STATUS = {
  ok: status(0, "Success"),
  eof: status(1, "End of file"),
  noSuchFile: status(2, "No such file"),
  denied: status(3, "Permission denied"),
  failure: status(4, "Failure"),
  badMessage: status(5, "Bad message"),
  unsupported: status(8, "Operation unsupported"),
};

/** The status that OpenSSH gives for a failed system call. */
export function statusOf(error: unknown): Reply {
  switch ((error as NodeJS.ErrnoException).code) {
    case "ENOENT":
    case "ENOTDIR":
    case "EBADF":
    case "ELOOP":
      return STATUS.noSuchFile;
    case "EPERM":
    case "EACCES":
      return STATUS.denied;
    case "EINVAL":
    case "ENAMETOOLONG":
    case "EBADMSG":
      return STATUS.badMessage;
    default:
      return STATUS.failure;
  }
}
