import { posix } from "node:path";
import { ignoreErrors, UrlError } from "urlop/plugin";
import { attributesOf, stat } from "./entries.ts";
import { OpenFile } from "./open-file.ts";
import { unlessRefused, unusedName } from "./optional-request.ts";
import type { Session } from "./session.ts";
import { OPEN, TYPE } from "./wire/packet.ts";

/** Where an append to a file starts. */
export async function endOf(session: Session, path: string): Promise<number> {
  const { type, size } = (await stat(session, path, true).catch(ignoreErrors("NotFound"))) ?? { size: 0 };
  if (type === "file" && size === undefined)
    throw new UrlError("Unsupported", "the server does not give the file's size, so nothing can be appended to it");
  return size ?? 0;
}

/** rclone's server empties a file that is opened for appending. So a server is tried once, on a file of our own. */
export async function assertAppends(session: Session, path: string): Promise<void> {
  const { profile } = session;
  profile.appendsSafely ??= tryAppend(session, posix.join(posix.dirname(path), unusedName())).catch(
    (error: unknown) => {
      profile.appendsSafely = undefined;
      // A server that takes no test file is given the benefit of the doubt.
      return unlessRefused(error) ?? true;
    },
  );
  if (!(await profile.appendsSafely))
    throw new UrlError("Unsupported", "the server cannot append, and would empty the file");
}

async function tryAppend(session: Session, path: string): Promise<boolean> {
  const { channel } = session;
  const remove = (): Promise<void> => channel.command(TYPE.REMOVE, path).catch(ignoreErrors("NotFound", "Failed"));
  const writeByte = async (flags: number, position: bigint): Promise<void> => {
    const file = new OpenFile(session, path, OPEN.write | OPEN.create | flags);
    await channel.command(TYPE.WRITE, await file.handle, position, "x").finally(() => file.close());
  };
  // This throws if the test file could not be removed afterwards.
  await remove();
  try {
    await writeByte(OPEN.truncate, 0n);
    const isTaken = await writeByte(OPEN.append, 1n).then(() => true, unlessRefused);
    return isTaken === true && (await attributesOf(session, path, true)).size === 2;
  } finally {
    await remove().catch(unlessRefused);
  }
}
