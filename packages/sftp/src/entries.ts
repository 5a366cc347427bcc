import { posix } from "node:path";
import { amendError, hasCode, ignoreErrors, UrlError, type UrlInfo, unlessAborted } from "urlop/plugin";
import type { Session } from "./session.ts";
import { type PacketReader, TYPE, type WireAttributes } from "./wire/packet.ts";

/** File types, by the S_IFMT bits of a mode. */
const TYPE_BY_BITS: Record<number, UrlInfo["type"]> = { 8: "file", 4: "directory", 10: "symlink" };
const TYPE_BY_LETTER: Record<string, UrlInfo["type"]> = { "-": "file", d: "directory", l: "symlink" };

const MAX_EMPTY_PACKETS = 100;

/** The file type in a mode. Some servers leave the S_IFMT bits out. */
export function typeFromMode(mode = 0): UrlInfo["type"] | undefined {
  return (mode >> 12) & 15 ? (TYPE_BY_BITS[(mode >> 12) & 15] ?? "other") : undefined;
}

/** Sends STAT, or LSTAT if links are not to be followed. */
export async function attributesOf(session: Session, path: string, followLinks: boolean): Promise<WireAttributes> {
  return (await session.channel.request(followLinks ? TYPE.STAT : TYPE.LSTAT, TYPE.ATTRS, path)).attributes();
}

/** The target of a symbolic link, or undefined for any other entry. */
export async function linkTargetOf(session: Session, path: string): Promise<string | undefined> {
  const reply = await session.channel
    .request(TYPE.READLINK, TYPE.NAME, path)
    .catch(ignoreErrors("NotFound", "PermissionDenied", "Unsupported", "Failed"));
  const target = reply?.uint32() ? reply.text() : undefined;
  if (!session.resolvesLinks || !target?.startsWith("/")) return target;
  return posix.relative(posix.dirname(path), target) || ".";
}

/** Finds the type when the server reports none: READLINK succeeds on a link, and OPENDIR on a directory. */
async function probeType(session: Session, path: string, followLinks: boolean): Promise<UrlInfo["type"]> {
  if (!followLinks && (await linkTargetOf(session, path)) !== undefined) return "symlink";
  const opened = await session.channel
    .request(TYPE.OPENDIR, TYPE.HANDLE, path)
    .catch(ignoreErrors("NotFound", "PermissionDenied", "Failed"));
  if (opened) await session.channel.command(TYPE.CLOSE, opened.bytes());
  return opened ? "directory" : "file";
}

/** `longName` is an `ls -l` line. It has the owner's name, and on some servers it is the only source of the type. */
async function describe(
  session: Session,
  path: string,
  name: string,
  found: WireAttributes,
  longName = "",
  followLinks = false,
): Promise<UrlInfo> {
  const [, letter, owner, group] = /^(\S)[-rwxsStT]{9}\S*(?:\s+[\d?]+\s+(\S+)\s+(\S+)\s+\d)?/.exec(longName) ?? [];
  const type =
    typeFromMode(found.mode) ??
    (letter ? (TYPE_BY_LETTER[letter] ?? "other") : await probeType(session, path, followLinks));
  return {
    name,
    type,
    size: type === "file" && Number.isSafeInteger(found.size) ? found.size : undefined,
    modified: found.mtime === undefined ? undefined : new Date(found.mtime * 1000),
    permissions: found.mode === undefined ? undefined : found.mode & 0o7777,
    owner: owner ?? found.uid?.toString(),
    group: group ?? found.gid?.toString(),
    linkTarget: type === "symlink" ? await linkTargetOf(session, path) : undefined,
  };
}

/** Describes one entry. */
export async function stat(session: Session, path: string, followLinks: boolean): Promise<UrlInfo> {
  try {
    const [found, linkTarget] = await Promise.all([
      attributesOf(session, path, followLinks),
      session.resolvesLinks && !followLinks ? linkTargetOf(session, path) : undefined,
    ]);
    if (linkTarget !== undefined) return { name: "", type: "symlink", linkTarget };
    return await describe(session, path, "", found, "", followLinks);
  } catch (error) {
    // Some servers have no LSTAT, and some report a missing file only as "Failure". Listing the parent covers both.
    if (!hasCode(error, "Failed", "Unsupported") || session.isOpenSsh || path === "/") throw error;
    for await (const entry of list(session, posix.dirname(path))) {
      if (entry.name !== posix.basename(path)) continue;
      if (followLinks && entry.type === "symlink") throw error;
      return entry;
    }
    throw new UrlError("NotFound", "no such file or directory", { detail: error.detail });
  }
}

/**
 * Servers leave out each name that they cannot stat, so a directory with read but no search permission lists as empty.
 * A STAT of its `.` entry tells it from a directory that really is empty.
 */
async function assertSearchable(session: Session, path: string): Promise<void> {
  await attributesOf(session, `${path.replace(/\/$/, "")}/.`, true).catch((error: unknown) => {
    if (!hasCode(error, "PermissionDenied")) return ignoreErrors("NotFound", "Unsupported", "Failed")(error);
    throw amendError(error, {
      message: "permission denied: the directory lists as empty, since it may not be entered",
    });
  });
}

/** Yields a directory's entries, one READDIR reply at a time. */
export async function* list(
  session: Session,
  path: string,
  signal: AbortSignal = new AbortController().signal,
): AsyncGenerator<UrlInfo> {
  const { channel } = session;
  const handle = (await channel.request(TYPE.OPENDIR, TYPE.HANDLE, path)).bytes();
  const readdir = (): Promise<PacketReader | undefined> => {
    const pending = channel.requestOrEof(TYPE.READDIR, TYPE.NAME, handle);
    pending.catch(() => {});
    return pending;
  };
  try {
    // OpenSSH returns 100 names per reply and accepts pipelined READDIRs. Two are sent at first, and up to 32 for a
    // long directory.
    const pending = session.isOpenSsh ? [readdir(), readdir()] : [readdir()];
    for (let packets = 0, emptyPackets = 0; ; packets++) {
      const reply = await unlessAborted(pending.shift(), signal);
      if (!reply && packets === emptyPackets && (session.isOpenSsh || session.listsDots))
        await unlessAborted(assertSearchable(session, path), signal);
      if (!reply) return;
      pending.push(readdir());
      if (session.isOpenSsh && packets > 0 && pending.length < 32) pending.push(readdir());
      const batch: [string, string, WireAttributes][] = [];
      for (let left = reply.uint32(); left > 0; left--) batch.push([reply.text(), reply.text(), reply.attributes()]);
      if (batch.length === 0 && ++emptyPackets > MAX_EMPTY_PACKETS)
        throw new UrlError("Parse", "the listing is incomplete: the server sends no names, and no end");
      session.listsDots ||= batch.some(([name]) => name === ".");
      const described = batch.map(([name, longName, found]) =>
        describe(session, `${path.replace(/\/$/, "")}/${name}`, name, found, longName),
      );
      yield* await unlessAborted(Promise.all(described), signal);
    }
  } finally {
    channel.command(TYPE.CLOSE, handle).catch(() => {});
  }
}
