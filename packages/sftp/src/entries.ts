import { posix } from "node:path";
import { hasCode, ignoring, UrlError, type UrlInfo, unlessAborted } from "@urlop/core";
import type { Session } from "./session.ts";
import { type PacketReader, TYPE, type WireAttributes } from "./wire/packet.ts";

/** By the four bits above the permissions. */
const BY_BITS: Record<number, UrlInfo["type"]> = { 8: "file", 4: "directory", 10: "symlink" };
const BY_LETTER: Record<string, UrlInfo["type"]> = { "-": "file", d: "directory", l: "symlink" };

const MOST_EMPTY_PACKETS = 100;

/** The type in a mode. Some servers leave those bits out. */
export function typeIn(mode = 0): UrlInfo["type"] | undefined {
  return (mode >> 12) & 15 ? (BY_BITS[(mode >> 12) & 15] ?? "other") : undefined;
}

export async function attributesOf(session: Session, path: string, followLinks: boolean): Promise<WireAttributes> {
  return (await session.channel.ask(followLinks ? TYPE.STAT : TYPE.LSTAT, TYPE.ATTRS, path)).attributes();
}

async function linkTargetOf(session: Session, path: string): Promise<string | undefined> {
  const reply = await session.channel
    .ask(TYPE.READLINK, TYPE.NAME, path)
    .catch(ignoring("NotFound", "PermissionDenied", "Unsupported", "Failed"));
  return reply?.uint32() ? reply.text() : undefined;
}

/** For a server that gives no type at all: a link can be read as one, and a directory can be opened as one. */
async function probeType(session: Session, path: string, followLinks: boolean): Promise<UrlInfo["type"]> {
  if (!followLinks && (await linkTargetOf(session, path)) !== undefined) return "symlink";
  const opened = await session.channel
    .ask(TYPE.OPENDIR, TYPE.HANDLE, path)
    .catch(ignoring("NotFound", "PermissionDenied", "Failed"));
  if (opened) await session.channel.command(TYPE.CLOSE, opened.bytes());
  return opened ? "directory" : "file";
}

/** `longName` is a line as `ls -l` prints it, which has the owner's name and sometimes the only sign of the type. */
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
    typeIn(found.mode) ?? (letter ? (BY_LETTER[letter] ?? "other") : await probeType(session, path, followLinks));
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

export async function stat(session: Session, path: string, followLinks: boolean): Promise<UrlInfo> {
  try {
    return await describe(session, path, "", await attributesOf(session, path, followLinks), "", followLinks);
  } catch (error) {
    // Some servers have no LSTAT, and some say only "Failure" of a missing file. The parent's listing settles both.
    if (!hasCode(error, "Failed", "Unsupported") || session.isOpenSsh || path === "/") throw error;
    for await (const entry of list(session, posix.dirname(path))) {
      if (entry.name !== posix.basename(path)) continue;
      if (followLinks && entry.type === "symlink") throw error;
      return entry;
    }
    throw new UrlError("NotFound", "no such file or directory", { detail: error.detail });
  }
}

/** Yields a directory's entries, a packet of them at a time. */
export async function* list(
  session: Session,
  path: string,
  signal: AbortSignal = new AbortController().signal,
): AsyncGenerator<UrlInfo> {
  const { channel } = session;
  const handle = (await channel.ask(TYPE.OPENDIR, TYPE.HANDLE, path)).bytes();
  const ask = (): Promise<PacketReader | undefined> => {
    const asked = channel.askOrEnd(TYPE.READDIR, TYPE.NAME, handle);
    asked.catch(() => {});
    return asked;
  };
  try {
    // OpenSSH gives a hundred names at a time, and can be asked ahead: twice at first, and more as the directory proves long.
    const asked = session.isOpenSsh ? [ask(), ask()] : [ask()];
    for (let packets = 0, emptyPackets = 0; ; packets++) {
      const reply = await unlessAborted(asked.shift(), signal);
      if (!reply) return;
      asked.push(ask());
      if (session.isOpenSsh && packets > 0 && asked.length < 32) asked.push(ask());
      const batch: [string, string, WireAttributes][] = [];
      for (let left = reply.uint32(); left > 0; left--) batch.push([reply.text(), reply.text(), reply.attributes()]);
      if (batch.length === 0 && ++emptyPackets > MOST_EMPTY_PACKETS)
        throw new UrlError("Parse", "the listing is incomplete: the server sends no names, and no end");
      const described = batch.map(([name, longName, found]) =>
        describe(session, `${path.replace(/\/$/, "")}/${name}`, name, found, longName),
      );
      yield* await unlessAborted(Promise.all(described), signal);
    }
  } finally {
    channel.command(TYPE.CLOSE, handle).catch(() => {});
  }
}
