import { posix } from "node:path";
import { readInode } from "../disk/inode.ts";
import { removeDirectory } from "../disk/remove.ts";
import { attributeFields, readAttributes } from "./attributes.ts";
import { longname } from "./longname.ts";
import type { Request } from "./request.ts";
import type { Session } from "./session.ts";
import { STATUS } from "./status.ts";
import { type Field, REPLY, type Reply } from "./wire.ts";

// As many as OpenSSH sends.
const NAMES_IN_A_PACKET = 100;

/** OPENDIR. */
export function opendir(request: Request, session: Session): Reply {
  const path = request.path();
  const directory = session.locate(path, "follow");
  const names = [".", "..", ...session.volume.readdirSync(directory).map(String)];
  return session.addHandle({ path, fd: session.volume.openSync(directory, "r"), listing: { directory, names } });
}

/** READDIR. */
export function readdir(request: Request, session: Session): Reply {
  const { listing } = request.handle(session);
  if (!listing) return STATUS.failure;
  const { wholeDirectory, bareAttributes } = session.faults;
  const entries: Field[][] = [];
  let taken = 0;
  for (const name of listing.names) {
    if (!wholeDirectory && entries.length === NAMES_IN_A_PACKET) break;
    taken++;
    try {
      const inode = readInode(session.volume, posix.join(listing.directory, name));
      entries.push([name, longname(name, inode, session.stub.user), ...attributeFields(inode, bareAttributes)]);
    } catch {
      // OpenSSH leaves out what it cannot lstat, such as a file removed since OPENDIR.
    }
  }
  listing.names.splice(0, taken);
  return entries.length > 0 ? { type: REPLY.NAME, fields: [entries.length, ...entries.flat()] } : STATUS.eof;
}

/** MKDIR. */
export function mkdir(request: Request, session: Session): Reply {
  const path = request.path();
  const { mode = 0o777 } = readAttributes(request);
  session.volume.mkdirSync(session.locate(path, "keep"), mode & 0o1755);
  return STATUS.ok;
}

/** RMDIR. */
export function rmdir(request: Request, session: Session): Reply {
  const path = request.path();
  if (posix.basename(path) === ".") return STATUS.badMessage;
  // A trailing slash must not lead through a link to the directory behind it.
  removeDirectory(session.volume, session.locate(path.replace(/(?<=[^/])\/+$/, ""), "keep"));
  return STATUS.ok;
}
