import { posix } from "node:path";
import {
  type AttributesRequest,
  amendError,
  type GetRequest,
  hasCode,
  ignoreErrors,
  type ListRequest,
  type NetworkProtocol,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  type RenameRequest,
  replaceByMovingAside,
  UrlError,
  type UrlErrorCode,
  type UrlInfo,
} from "urlop/plugin";
import { download } from "./download.ts";
import { linkTargetOf, list, stat } from "./entries.ts";
import type { HandleLimit } from "./handle-limit.ts";
import { makeLink } from "./links.ts";
import type { SftpContext } from "./manifest.ts";
import { ask, isRefusal } from "./optional-request.ts";
import { Session } from "./session.ts";
import { upload } from "./upload.ts";
import { NO_REASON } from "./wire/channel.ts";
import { attributeFields, TYPE, wireTime } from "./wire/packet.ts";

/** The likely error behind a bare "Failure" status, by the type of entry that is at the path. */
type LikelyErrors = Partial<Record<UrlInfo["type"], [UrlErrorCode, string]>>;

const EXISTS: [UrlErrorCode, string] = ["AlreadyExists", "already exists"];
const NAME_TAKEN: LikelyErrors = { file: EXISTS, directory: EXISTS, symlink: EXISTS, other: EXISTS };
const NOT_EMPTY: LikelyErrors = { directory: ["NotEmpty", "the directory is not empty"] };
const IS_DIRECTORY: LikelyErrors = { directory: ["Failed", "is a directory"] };

/** The `sftp:` protocol's methods, on top of a {@link Session}. */
export class SftpProtocol implements NetworkProtocol {
  readonly #context: SftpContext;
  readonly #session: Session;

  constructor(context: SftpContext) {
    this.#context = context;
    this.#session = new Session(context);
  }

  connect(request: Omit<ProtocolRequest, "path">): Promise<void> {
    return this.#session.open(request);
  }

  close(): Promise<void> {
    return this.#session.close();
  }

  ref(): void {
    this.#session.setIdle(false);
  }

  unref(): void {
    this.#session.setIdle(true);
  }

  operationListChildren(request: ListRequest): AsyncGenerator<UrlInfo> {
    return this.#stream("list", request, this.#session.handles.listing, (path) =>
      list(this.#session, path, { signal: request.signal, isOptional: request.wants !== undefined }),
    );
  }

  operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    const { checkSize } = this.#context.settings;
    return this.#stream("get", request, this.#session.handles.reading, (path) =>
      download(this.#session, path, request, checkSize),
    );
  }

  operationPut(request: PutRequest): Promise<PutReceipt> {
    const session = this.#session;
    return this.#run("put", request, async (path) => {
      const release = await session.handles.writing.acquire(request.signal);
      return upload(session, path, request)
        .finally(release)
        .catch(this.#explain(path, request.exclusive ? NAME_TAKEN : IS_DIRECTORY));
    });
  }

  operationStat(request: ProtocolRequest & { followLinks?: boolean }): Promise<UrlInfo> {
    return this.#run("stat", request, (path) => stat(this.#session, path, request.followLinks ?? false));
  }

  operationMkDir(request: ProtocolRequest & { permissions?: number }): Promise<void> {
    const { channel, isOpenSsh } = this.#session;
    const mode = isOpenSsh && request.permissions !== undefined ? (request.permissions & 0o777) | 0o700 : undefined;
    return this.#run("mkdir", request, (path) =>
      channel.command(TYPE.MKDIR, path, ...attributeFields({ mode })).catch(this.#explain(path, NAME_TAKEN)),
    );
  }

  operationRemove(request: ProtocolRequest & { type?: UrlInfo["type"] }): Promise<void> {
    const { channel } = this.#session;
    return this.#run("remove", request, async (path) => {
      const type = request.type ?? (await stat(this.#session, path, false)).type;
      await channel
        .command(type === "directory" ? TYPE.RMDIR : TYPE.REMOVE, path)
        .catch(this.#explain(path, NOT_EMPTY));
    });
  }

  operationRename(request: RenameRequest): Promise<void> {
    const session = this.#session;
    const { channel } = session;
    return this.#run("rename", request, async (from) => {
      const to = await session.toServerPath(request.to);
      // OpenSSH on Windows deletes a file that is renamed to its own name.
      if (from === to) return;
      if (session.resolvesLinks && (await this.#renameAroundLinks(from, to, request))) return;
      // The standard RENAME fails if the target exists.
      if (request.exclusive) return channel.command(TYPE.RENAME, from, to).catch(this.#explain(to, NAME_TAKEN));
      if (channel.extensions.has("posix-rename@openssh.com")) {
        try {
          return await channel.command(TYPE.EXTENDED, "posix-rename@openssh.com", from, to);
        } catch (error) {
          // A server may offer the extension and allow only the standard request.
          if (!hasCode(error, "PermissionDenied", "Unsupported")) return this.#onRenameRefused(error, from, to);
        }
      }
      const rename = (a: string, b: string): Promise<void> => channel.command(TYPE.RENAME, a, b);
      await rename(from, to).catch((error: unknown) =>
        this.#onRenameRefused(error, from, to, () =>
          replaceByMovingAside(from, to, { rename, remove: (path) => channel.command(TYPE.REMOVE, path) }),
        ),
      );
    });
  }

  operationSetAttributes(request: AttributesRequest): Promise<void> {
    const { size, permissions: mode, modified, checkOnly } = request;
    const mtime = wireTime(modified);
    return this.#run("setstat", request, async (path) => {
      if (modified && mtime === undefined) throw new UrlError("Unsupported", "SFTP holds only times from 1970 to 2106");
      if (!checkOnly)
        await ask(this.#session, TYPE.SETSTAT, TYPE.STATUS, path, ...attributeFields({ size, mode, mtime }));
    });
  }

  operationSymlink(request: ProtocolRequest & { target: string }): Promise<void> {
    return this.#run("symlink", request, (path) => this.#makeLink(path, request.target));
  }

  operationRealPath(request: ProtocolRequest): Promise<string> {
    return this.#run("realpath", request, async (path) => {
      const real = await this.#session.realPath(path).catch((error: unknown) => {
        const isBare = isRefusal(error) && error.code === "Failed";
        throw isBare ? amendError(error, { code: "Unsupported" }) : error;
      });
      if (!posix.isAbsolute(real)) throw new UrlError("Unsupported", "the server's paths are not Unix paths");
      return real;
    });
  }

  async #run<T>(verb: string, request: ProtocolRequest, work: (path: string) => Promise<T>): Promise<T> {
    const unwatch = this.#begin(verb, request);
    let path = request.path;
    try {
      path = await this.#session.toServerPath(path);
      return await work(path);
    } catch (error) {
      throw this.#failure(error, path);
    } finally {
      unwatch();
    }
  }

  async *#stream<T>(
    verb: string,
    request: ProtocolRequest,
    handles: HandleLimit,
    open: (path: string) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    const unwatch = this.#begin(verb, request);
    let release: (() => void) | undefined;
    let path = request.path;
    try {
      release = await handles.acquire(request.signal);
      path = await this.#session.toServerPath(path);
      yield* open(path);
    } catch (error) {
      throw this.#failure(error, path);
    } finally {
      release?.();
      unwatch();
    }
  }

  #begin(verb: string, request: ProtocolRequest & { isPart?: boolean }): () => void {
    // Other servers may be mailboxes that serve a file only once, or gateways to object stores that accept only whole
    // files.
    if (request.isPart && (!this.#session.isOpenSsh || this.#session.isSerial))
      throw new UrlError("Unsupported", "only OpenSSH is known to move several ranges of a file at once");
    this.#context.log("command", `${verb} ${request.path}`);
    return this.#session.watch(request);
  }

  #failure(error: unknown, path: string): unknown {
    if (error instanceof UrlError && error.detail) this.#context.log("reply", error.detail);
    return this.#session.openHandles.blame(error, path, this.#session.isOpenSsh);
  }

  #typeAt(path: string): Promise<UrlInfo["type"] | undefined> {
    return stat(this.#session, path, false).then(
      ({ type }) => type,
      ignoreErrors("NotFound", "PermissionDenied", "Failed"),
    );
  }

  /**
   * Makes a `catch` handler that turns a bare "Failure" into a specific error. SFTP version 3 uses that one status for
   * most errors.
   */
  #explain(path: string, likelyErrors: LikelyErrors): (error: UrlError) => Promise<never> {
    return async (error) => {
      const type = error.message === NO_REASON ? await this.#typeAt(path) : undefined;
      const [code, message] = (type && likelyErrors[type]) ?? [];
      throw code ? amendError(error, { code, message }) : error;
    };
  }

  #makeLink(path: string, target: string): Promise<void> {
    return makeLink(this.#session, path, target).catch(this.#explain(path, NAME_TAKEN));
  }

  /**
   * Renames on a server whose RENAME follows symbolic links. A link at `to` is removed, and a link at `from` is
   * recreated at `to`. Returns true if no RENAME is needed after that.
   */
  async #renameAroundLinks(from: string, to: string, { exclusive }: RenameRequest): Promise<boolean> {
    const session = this.#session;
    const [moved, replaced] = await Promise.all([linkTargetOf(session, from), linkTargetOf(session, to)]);
    if (moved === undefined && replaced === undefined) return false;
    const [source, target] = await Promise.all([stat(session, from, false), this.#typeAt(to)]);
    if (target && (exclusive || target === "directory" || source.type === "directory"))
      throw new UrlError("AlreadyExists", `a ${target} is in the way of the new name`);
    if (target) await session.channel.command(TYPE.REMOVE, to);
    if (moved === undefined) return false;
    await this.#makeLink(to, moved);
    await session.channel.command(TYPE.REMOVE, from);
    return true;
  }

  /** Finds out why a rename was refused, and throws that. If a file is in the way, `replace` is tried instead. */
  async #onRenameRefused(error: unknown, from: string, to: string, replace?: () => Promise<void>): Promise<void> {
    if (!hasCode(error, "Failed", "AlreadyExists")) throw error;
    const [source, target] = await Promise.all([this.#typeAt(from), this.#typeAt(to)]);
    if (!source || !target) throw error;
    if (replace && source !== "directory" && target !== "directory") return replace();
    if (source === "directory" && target === "directory")
      throw amendError(error, { code: "NotEmpty", message: "a directory is in the way of the new name" });
    throw source === "directory" || target === "directory"
      ? amendError(error, { code: "AlreadyExists", message: `a ${target} is in the way of the new name` })
      : error;
  }
}
