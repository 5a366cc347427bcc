import { posix } from "node:path";
import {
  type AttributesRequest,
  amend,
  type GetRequest,
  hasCode,
  ignoring,
  type NetworkProtocol,
  type ProtocolContext,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  replaceByMovingAside,
  type Semaphore,
  UrlError,
  type UrlErrorCode,
  type UrlInfo,
} from "@urlop/core";
import { download } from "./download.ts";
import { list, stat } from "./entries.ts";
import { Session } from "./session.ts";
import { upload } from "./upload.ts";
import { NO_REASON } from "./wire/channel.ts";
import { attributeFields, TYPE, wireTime } from "./wire/packet.ts";

/** What a refusal with no reason most likely meant, by what is at the path. */
type Reasons = Partial<Record<UrlInfo["type"], [UrlErrorCode, string]>>;

const EXISTS: [UrlErrorCode, string] = ["AlreadyExists", "already exists"];
const TAKEN: Reasons = { file: EXISTS, directory: EXISTS, symlink: EXISTS, other: EXISTS };
const FULL: Reasons = { directory: ["NotEmpty", "the directory is not empty"] };
const IS_DIRECTORY: Reasons = { directory: ["Failed", "is a directory"] };

/** `sftp:`, in terms of a session. */
export class SftpProtocol implements NetworkProtocol {
  readonly #context: ProtocolContext;
  readonly #session: Session;

  constructor(context: ProtocolContext) {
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

  operationListChildren(request: ProtocolRequest): AsyncGenerator<UrlInfo> {
    return this.#stream("list", request, this.#session.handles.listing, (path) =>
      list(this.#session, path, request.signal),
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
    return this.#run("put", request, (path) =>
      session.handles.writing
        .run(() => upload(session, path, request), request.signal)
        .catch(this.#explain(path, IS_DIRECTORY)),
    );
  }

  operationStat(request: ProtocolRequest & { followLinks?: boolean }): Promise<UrlInfo> {
    return this.#run("stat", request, (path) => stat(this.#session, path, request.followLinks ?? false));
  }

  operationMkDir(request: ProtocolRequest & { permissions?: number }): Promise<void> {
    const { channel, isOpenSsh } = this.#session;
    const mode = isOpenSsh && request.permissions !== undefined ? (request.permissions & 0o777) | 0o700 : undefined;
    return this.#run("mkdir", request, (path) =>
      channel.command(TYPE.MKDIR, path, ...attributeFields({ mode })).catch(this.#explain(path, TAKEN)),
    );
  }

  operationRemove(request: ProtocolRequest & { type?: UrlInfo["type"] }): Promise<void> {
    const { channel } = this.#session;
    return this.#run("remove", request, async (path) => {
      const type = request.type ?? (await stat(this.#session, path, false)).type;
      await channel.command(type === "directory" ? TYPE.RMDIR : TYPE.REMOVE, path).catch(this.#explain(path, FULL));
    });
  }

  operationRename(request: ProtocolRequest & { to: string }): Promise<void> {
    const session = this.#session;
    const { channel } = session;
    return this.#run("rename", request, async (from) => {
      const to = await session.spell(request.to);
      // OpenSSH on Windows deletes a file that is renamed to its own name.
      if (from === to) return;
      if (channel.extensions.has("posix-rename@openssh.com")) {
        return channel
          .command(TYPE.EXTENDED, "posix-rename@openssh.com", from, to)
          .catch((error: unknown) => this.#renameRefused(error, from, to));
      }
      const rename = (a: string, b: string): Promise<void> => channel.command(TYPE.RENAME, a, b);
      await rename(from, to).catch((error: unknown) =>
        this.#renameRefused(error, from, to, () =>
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
        await this.#session.channel.command(TYPE.SETSTAT, path, ...attributeFields({ size, mode, mtime }));
    });
  }

  operationSymlink(request: ProtocolRequest & { target: string }): Promise<void> {
    const { channel } = this.#session;
    // OpenSSH takes the two paths the other way round from the draft, and so do the servers that copy its extensions.
    const isSwapped = [...channel.extensions].some((name) => name.endsWith("@openssh.com"));
    return this.#run("symlink", request, (path) =>
      channel
        .command(TYPE.SYMLINK, ...(isSwapped ? [request.target, path] : [path, request.target]))
        .catch(this.#explain(path, TAKEN)),
    );
  }

  operationRealPath(request: ProtocolRequest): Promise<string> {
    return this.#run("realpath", request, async (path) => {
      const real = await this.#session.realPath(path);
      if (!posix.isAbsolute(real)) throw new UrlError("Unsupported", "the server's paths are not Unix paths");
      return real;
    });
  }

  async #run<T>(verb: string, request: ProtocolRequest, work: (path: string) => Promise<T>): Promise<T> {
    const unwatch = this.#begin(verb, request);
    try {
      return await work(await this.#session.spell(request.path));
    } catch (error) {
      throw this.#logged(error);
    } finally {
      unwatch();
    }
  }

  async *#stream<T>(
    verb: string,
    request: ProtocolRequest,
    handles: Semaphore,
    open: (path: string) => AsyncIterable<T>,
  ): AsyncGenerator<T> {
    const unwatch = this.#begin(verb, request);
    let release: (() => void) | undefined;
    try {
      release = await handles.acquire(request.signal);
      yield* open(await this.#session.spell(request.path));
    } catch (error) {
      throw this.#logged(error);
    } finally {
      release?.();
      unwatch();
    }
  }

  #begin(verb: string, request: ProtocolRequest & { isPart?: boolean }): () => void {
    // Other servers may be mailboxes that give a file once, or front ends to object stores that take it only whole.
    if (request.isPart && !this.#session.isOpenSsh)
      throw new UrlError("Unsupported", "only OpenSSH is known to move several ranges of a file at once");
    this.#context.log("command", `${verb} ${request.path}`);
    return this.#session.watch(request);
  }

  #logged(error: unknown): unknown {
    if (error instanceof UrlError && error.detail) this.#context.log("reply", error.detail);
    return error;
  }

  #typeAt(path: string): Promise<UrlInfo["type"] | undefined> {
    return stat(this.#session, path, false).then(
      ({ type }) => type,
      ignoring("NotFound", "PermissionDenied", "Failed"),
    );
  }

  /** For `catch`. Version 3 has one status, "Failure", for most of what can go wrong. */
  #explain(path: string, reasons: Reasons): (error: UrlError) => Promise<never> {
    return async (error) => {
      const type = error.message === NO_REASON ? await this.#typeAt(path) : undefined;
      const [code, message] = (type && reasons[type]) ?? [];
      throw code ? amend(error, { code, message }) : error;
    };
  }

  async #renameRefused(error: unknown, from: string, to: string, replace?: () => Promise<void>): Promise<void> {
    if (!hasCode(error, "Failed", "AlreadyExists")) throw error;
    const [source, target] = await Promise.all([this.#typeAt(from), this.#typeAt(to)]);
    if (!source || !target) throw error;
    if (replace && source !== "directory" && target !== "directory") return replace();
    if (source === "directory" && target === "directory")
      throw amend(error, { code: "NotEmpty", message: "a directory is in the way of the new name" });
    throw source === "directory" || target === "directory"
      ? amend(error, { code: "AlreadyExists", message: `a ${target} is in the way of the new name` })
      : error;
  }
}
