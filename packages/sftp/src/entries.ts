import { posix } from "node:path";
import { amendError, hasCode, ignoreErrors, UrlError, type UrlInfo, unlessAborted } from "urlop/plugin";
import { ask, isRefusal, unlessRefused } from "./optional-request.ts";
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
  return (await ask(session, followLinks ? TYPE.STAT : TYPE.LSTAT, TYPE.ATTRS, path)).attributes();
}

/** The target of a symbolic link, or undefined for any other entry. */
export async function linkTargetOf(session: Session, path: string): Promise<string | undefined> {
  const reply = await ask(session, TYPE.READLINK, TYPE.NAME, path).catch(
    ignoreErrors("NotFound", "PermissionDenied", "Unsupported", "Failed"),
  );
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
    return await statByRequest(session, path, followLinks);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return statAfterRefusal(session, path, followLinks, error);
  }
}

async function statByRequest(session: Session, path: string, followLinks: boolean): Promise<UrlInfo> {
  const [found, linkTarget] = await Promise.all([
    attributesOf(session, path, followLinks),
    session.resolvesLinks && !followLinks ? linkTargetOf(session, path) : undefined,
  ]);
  if (linkTarget !== undefined) return { name: "", type: "symlink", linkTarget };
  return describe(session, path, "", found, "", followLinks);
}

/** A server may have only one of STAT and LSTAT, or neither, or report a missing file only as "Failure". */
async function statAfterRefusal(
  session: Session,
  path: string,
  followLinks: boolean,
  refusal: UrlError,
): Promise<UrlInfo> {
  // From an OpenSSH that can stat at all, a failure is a fault such as EIO, and its listings leave such entries out.
  const isFault = refusal.code === "Failed" && session.isOpenSsh;
  if (isFault && (await attributesOf(session, "/", followLinks).catch(unlessRefused))) throw refusal;
  const other = await statByRequest(session, path, !followLinks).catch((error: unknown) =>
    hasCode(error, "NotFound") ? "missing" : unlessRefused(error),
  );
  const missing = new UrlError("NotFound", "no such file or directory", { detail: refusal.detail });
  if (followLinks && other === "missing") throw missing;
  if (followLinks && typeof other === "object") {
    if (other.type === "symlink") throw refusal;
    return other;
  }

  // Only the parent's listing can now tell a link from what it leads to.
  const isDenied = refusal.code === "PermissionDenied";
  const hidden = isDenied
    ? refusal
    : amendError(refusal, { code: "PermissionDenied", message: "the server does not say what is there" });
  if (path === "/" && other && other !== "missing") return other;
  if (path === "/" || (isDenied && !other)) throw hidden;
  let listed: UrlInfo | undefined;
  try {
    for await (const entry of list(session, posix.dirname(path), { isOptional: true }))
      if (entry.name === posix.basename(path)) listed = entry;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    throw other === "missing" ? missing : hidden;
  }
  if (listed && followLinks && listed.type === "symlink") throw refusal;
  if (listed) return listed;
  throw typeof other === "object" ? hidden : missing;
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

/** Yields a directory's entries, one READDIR reply at a time. An optional listing is not waited for if it is ignored. */
export async function* list(
  session: Session,
  path: string,
  { signal = new AbortController().signal, isOptional }: { signal?: AbortSignal; isOptional?: boolean },
): AsyncGenerator<UrlInfo> {
  const { channel } = session;
  const opened = isOptional
    ? ask(session, TYPE.OPENDIR, TYPE.HANDLE, path)
    : channel.request(TYPE.OPENDIR, TYPE.HANDLE, path);
  const handle = await session.openHandles.track(path, opened);
  session.profile.answered.add(TYPE.OPENDIR);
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
    const closed = session.openHandles.close(handle);
    if (session.isSerial) await session.untilClosed(closed, signal);
  }
}
