import { amendError, hasCode, ignoreErrors, replaceByMovingAside, UrlError } from "urlop/plugin";
import { attributesOf, linkTargetOf, stat } from "./entries.ts";
import { explain, NAME_TAKEN, typeAt } from "./explain.ts";
import { makeLink } from "./links.ts";
import { unlessRefused } from "./optional-request.ts";
import type { Session } from "./session.ts";
import { TYPE, type WireAttributes } from "./wire/packet.ts";

/** Renames an entry. It replaces a file at `to`, unless it is `exclusive`. */
export async function rename(session: Session, from: string, to: string, exclusive: boolean): Promise<void> {
  // OpenSSH on Windows deletes a file that is renamed to its own name.
  if (from === to) return;
  if (session.resolvesLinks && (await renameAroundLinks(session, from, to, exclusive))) return;
  // The standard RENAME fails if the target exists.
  if (exclusive) await session.channel.command(TYPE.RENAME, from, to).catch(explain(session, to, NAME_TAKEN));
  else await replace(session, from, to);
  if (session.isOpenSsh || !from.endsWith(".partial")) return;
  // A server that has no rename may still answer OK. One that is seen to rename is believed from then on.
  // The answer stands if the look fails.
  const check = (): Promise<boolean> => hasMoved(session, from, to).catch(() => true);
  session.profile.isSeenToRename ??= check();
  if ((await session.profile.isSeenToRename) || (await check())) return;
  throw new UrlError("Unsupported", "the server accepts a rename, but does not carry it out");
}

async function replace(session: Session, from: string, to: string): Promise<void> {
  const { channel } = session;
  if (channel.extensions.has("posix-rename@openssh.com")) {
    try {
      return await channel.command(TYPE.EXTENDED, "posix-rename@openssh.com", from, to);
    } catch (error) {
      // A server may offer the extension and allow only the standard request.
      if (!hasCode(error, "PermissionDenied", "Unsupported")) return onRefused(session, error, from, to);
    }
  }
  const server = {
    rename: (a: string, b: string): Promise<void> => channel.command(TYPE.RENAME, a, b),
    remove: (path: string): Promise<void> => channel.command(TYPE.REMOVE, path),
  };
  await server
    .rename(from, to)
    .catch((error: unknown) => onRefused(session, error, from, to, () => replaceByMovingAside(from, to, server)));
}

/** False if the old name is still there, and the new one is not its like. A server's cache may show both for a moment. */
async function hasMoved(session: Session, from: string, to: string): Promise<boolean> {
  const look = (path: string): Promise<WireAttributes | undefined> =>
    attributesOf(session, path, true).catch(ignoreErrors("NotFound")).catch(unlessRefused);
  const left = await look(from);
  if (!left) return true;
  const arrived = await look(to);
  return arrived !== undefined && arrived.size === left.size && !((arrived.mtime ?? 0) < (left.mtime ?? 0));
}

/**
 * Renames on a server whose RENAME follows symbolic links. A link at `to` is removed, and a link at `from` is
 * recreated at `to`. Returns true if no RENAME is needed after that.
 */
async function renameAroundLinks(session: Session, from: string, to: string, exclusive: boolean): Promise<boolean> {
  const [moved, replaced] = await Promise.all([linkTargetOf(session, from), linkTargetOf(session, to)]);
  if (moved === undefined && replaced === undefined) return false;
  const [source, target] = await Promise.all([stat(session, from, false), typeAt(session, to)]);
  if (target && (exclusive || target === "directory" || source.type === "directory"))
    throw new UrlError("AlreadyExists", `a ${target} is in the way of the new name`);
  if (target) await session.channel.command(TYPE.REMOVE, to);
  if (moved === undefined) return false;
  await makeLink(session, to, moved);
  await session.channel.command(TYPE.REMOVE, from);
  return true;
}

/** Finds out why a rename was refused, and throws that. If a file is in the way, `moveAside` is tried instead. */
async function onRefused(
  session: Session,
  error: unknown,
  from: string,
  to: string,
  moveAside?: () => Promise<void>,
): Promise<void> {
  if (!hasCode(error, "Failed", "AlreadyExists")) throw error;
  const [source, target] = await Promise.all([typeAt(session, from), typeAt(session, to)]);
  if (!source || !target) throw error;
  if (moveAside && source !== "directory" && target !== "directory") return moveAside();
  if (source === "directory" && target === "directory")
    throw amendError(error, { code: "NotEmpty", message: "a directory is in the way of the new name" });
  throw source === "directory" || target === "directory"
    ? amendError(error, { code: "AlreadyExists", message: `a ${target} is in the way of the new name` })
    : error;
}
