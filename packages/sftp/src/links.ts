import { posix } from "node:path";
import { amendError, hasCode, ignoreErrors, UrlError } from "urlop/plugin";
import { linkTargetOf, stat } from "./entries.ts";
import { explain, NAME_TAKEN } from "./explain.ts";
import { isRefusal, unlessRefused, unusedName } from "./optional-request.ts";
import type { Session } from "./session.ts";
import { TYPE } from "./wire/packet.ts";

/** Makes a symbolic link. It throws `Unsupported` if the server makes none at all. */
export async function makeLink(session: Session, path: string, target: string): Promise<void> {
  try {
    const isTargetFirst = session.isOpenSsh || (await takesTargetFirst(session, posix.dirname(path)));
    await session.channel.command(TYPE.SYMLINK, ...(isTargetFirst ? [target, path] : [path, target]));
  } catch (error) {
    if (!hasCode(error, "PermissionDenied") || !(await deniesAllLinks(session)))
      return explain(session, path, NAME_TAKEN)(error as UrlError);
    throw amendError(error, { code: "Unsupported", message: "the server allows no links" });
  }
}

/** The order is found out once for a server. If that fails in one directory, the next link tries again in its own. */
function takesTargetFirst(session: Session, directory: string): Promise<boolean> {
  const { profile } = session;
  profile.takesTargetFirst ??= findOrder(session, directory).catch((error: unknown) => {
    if (!hasCode(error, "Unsupported")) profile.takesTargetFirst = undefined;
    throw error;
  });
  return profile.takesTargetFirst;
}

/**
 * Finds out which of SYMLINK's two paths becomes the link. OpenSSH and ProFTPD reverse the draft's order, and asyncssh
 * goes by the client's name. A wrong guess would make a link wherever the target points, so the test has two unused
 * names in one directory.
 */
async function findOrder(session: Session, directory: string): Promise<boolean> {
  const [first, second] = [posix.join(directory, unusedName()), posix.join(directory, unusedName())];
  await session.channel.command(TYPE.SYMLINK, first, second);
  const exists = async (path: string): Promise<boolean> =>
    (await linkTargetOf(session, path)) !== undefined ||
    (await stat(session, path, false).catch(ignoreErrors("NotFound")).catch(unlessRefused)) !== undefined;
  const [hasFirst, hasSecond] = [await exists(first), await exists(second)];
  for (const path of hasFirst === hasSecond ? [first, second] : [hasFirst ? first : second])
    await session.channel.command(TYPE.REMOVE, path).catch(ignoreErrors("NotFound")).catch(unlessRefused);
  if (hasFirst === hasSecond) throw new UrlError("Unsupported", "the server does not show the links that it makes");
  return hasSecond;
}

/** A server that makes links answers `NotFound` for one in a missing directory. OpenSSH's `-P symlink` denies that too. */
async function deniesAllLinks(session: Session): Promise<boolean> {
  if (!session.isOpenSsh) return false;
  const nowhere = `/${unusedName()}/link`;
  return session.channel.command(TYPE.SYMLINK, nowhere, nowhere).then(() => false, isRefusal);
}
