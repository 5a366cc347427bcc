import { posix } from "node:path";
import {
  type AttributesRequest,
  amendError,
  type GetRequest,
  type ListRequest,
  type NetworkProtocol,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  type RenameRequest,
  UrlError,
  type UrlInfo,
} from "urlop/plugin";
import { download } from "./download.ts";
import { list, stat } from "./entries.ts";
import { explain, IS_DIRECTORY, NAME_TAKEN, NOT_EMPTY } from "./explain.ts";
import type { HandleLimit } from "./handle-limit.ts";
import { makeLink } from "./links.ts";
import type { SftpContext } from "./manifest.ts";
import { ask, isRefusal, unlessRefused } from "./optional-request.ts";
import { rename } from "./rename.ts";
import { Session } from "./session.ts";
import { upload } from "./upload.ts";
import { attributeFields, TYPE, wireTime } from "./wire/packet.ts";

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
        .catch(explain(this.#session, path, request.exclusive ? NAME_TAKEN : IS_DIRECTORY));
    });
  }

  operationStat(request: ProtocolRequest & { followLinks?: boolean }): Promise<UrlInfo> {
    return this.#run("stat", request, (path) => stat(this.#session, path, request.followLinks ?? false));
  }

  operationMkDir(request: ProtocolRequest & { permissions?: number }): Promise<void> {
    const { channel, isOpenSsh } = this.#session;
    const mode = isOpenSsh && request.permissions !== undefined ? (request.permissions & 0o777) | 0o700 : undefined;
    return this.#run("mkdir", request, (path) =>
      channel.command(TYPE.MKDIR, path, ...attributeFields({ mode })).catch(explain(this.#session, path, NAME_TAKEN)),
    );
  }

  operationRemove(request: ProtocolRequest & { type?: UrlInfo["type"] }): Promise<void> {
    const { channel } = this.#session;
    return this.#run("remove", request, async (path) => {
      // An entry that the server will not describe is taken for a file. REMOVE fails on a directory.
      const type = request.type ?? (await stat(this.#session, path, false).catch(unlessRefused))?.type;
      await channel
        .command(type === "directory" ? TYPE.RMDIR : TYPE.REMOVE, path)
        .catch(explain(this.#session, path, NOT_EMPTY));
    });
  }

  operationRename(request: RenameRequest): Promise<void> {
    const session = this.#session;
    return this.#run("rename", request, async (from) =>
      rename(session, from, await session.toServerPath(request.to), request.exclusive === true),
    );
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
    return this.#run("symlink", request, (path) => makeLink(this.#session, path, request.target));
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
}
