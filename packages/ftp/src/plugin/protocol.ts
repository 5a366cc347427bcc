import {
  type AcceptRequest,
  type AttributesRequest,
  type Checksum,
  type GetRequest,
  hasCode,
  type NetworkProtocol,
  type ProtocolContext,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { refusal } from "../refusal.ts";
import { isDone } from "../reply.ts";
import { checksum } from "../session/checksum.ts";
import { checkSetsTimes, chmod, directoryIn, setModifiedTime, sizeOf, timeIn } from "../session/facts.ts";
import type { Command, Job } from "../session/session.ts";
import { getFile, putFile } from "./contents.ts";
import { diagnose, type Intent } from "./diagnose.ts";
import { type FxpEnd, fxp } from "./fxp.ts";
import { Link } from "./link.ts";
import { checkNotTrimmed, checkPath, confirmName } from "./names.ts";
import { rename } from "./rename.ts";
import { listAt, stat } from "./stat.ts";

/** `ftp:`, `ftpes:` and `ftps:`, in terms of a session. */
export class FtpProtocol implements NetworkProtocol {
  readonly #link: Link;

  constructor(context: ProtocolContext) {
    this.#link = new Link(context);
  }

  connect(job: Job): Promise<void> {
    return this.#link.open(job);
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  ref(): void {
    this.#link.setIdle(false);
  }

  unref(): void {
    this.#link.setIdle(true);
  }

  async *operationListChildren(request: ProtocolRequest): AsyncGenerator<UrlInfo> {
    const { entries, incomplete } = await this.#run(request, "list", (link) => listAt(link, request.path));
    yield* entries;
    if (incomplete) throw incomplete;
  }

  async *operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    try {
      yield* getFile(this.#begin(request), request);
    } catch (error) {
      await diagnose(this.#link, error, "read", request.path);
    } finally {
      this.#link.release();
    }
  }

  operationPut(request: PutRequest): Promise<PutReceipt> {
    return this.#run(request, "write", async (link) => {
      const receipt = await putFile(link, request);
      if (!request.offset) await confirmName(link, request.path);
      return receipt;
    });
  }

  operationStat(request: ProtocolRequest & { followLinks?: boolean }): Promise<UrlInfo> {
    return this.#run(request, "change", (link) => stat(link, request.path, request.followLinks ?? false));
  }

  operationMkDir(request: ProtocolRequest): Promise<void> {
    return this.#run(request, "mkdir", async (link) => {
      const { session } = link;
      // Some servers, ftp-srv among them, report success for a directory that is already there.
      if (!session.habits.isWellKnown && !(await link.enter(request.path)))
        throw new UrlError("AlreadyExists", "already exists");
      await session.require("MKD", await link.spell(request.path));
      await confirmName(link, request.path);
    });
  }

  operationRemove(request: ProtocolRequest & { type?: UrlInfo["type"] }): Promise<void> {
    return this.#run(request, "remove", async (link) => {
      const { session } = link;
      const { type, path } = request;
      if (type !== "directory") {
        const spelt = await link.spell(path);
        const reply = await session.send("DELE", spelt);
        if (isDone(reply)) return;
        if (type !== undefined || (await link.enter(path))) throw refusal(reply, "DELE", spelt);
      }
      await link.goHome();
      await session.require("RMD", await link.spell(path));
    });
  }

  operationRename(request: ProtocolRequest & { to: string }): Promise<void> {
    return this.#run(request, "change", async (link) => {
      const { path, to } = request;
      checkPath(link, to);
      await checkNotTrimmed(link, to, path);
      await rename(link, path, to);
      await confirmName(link, to);
    });
  }

  operationSetAttributes(request: AttributesRequest): Promise<void> {
    return this.#run(request, "change", async (link) => {
      const { size, modified, permissions } = request;
      if (size !== undefined) throw new UrlError("Unsupported", "FTP cannot set a file's size");
      if (request.checkOnly) return modified && checkSetsTimes(link.session);
      const spelt = await link.spell(request.path);
      // Each is tried, since a server that cannot set the one can often set the other.
      const unsupported = modified && (await setModifiedTime(link.session, spelt, modified).catch(keepUnsupported));
      if (permissions !== undefined) await chmod(link.session, spelt, permissions);
      if (unsupported) throw unsupported;
    });
  }

  operationTimes(request: ProtocolRequest & { names: readonly string[] }): Promise<(Date | undefined)[]> {
    return this.#run(request, "list", async (link) => {
      const directory = request.path.endsWith("/") ? request.path : `${request.path}/`;
      const commands: Command[] = [];
      // A name that cannot be sent has no time to be had; its own transfer gives the reason.
      const names = request.names.filter((name) => !/[\r\n]/.test(name));
      for (const name of names) commands.push(["MDTM", await link.spell(directory + name)]);
      const times = new Map((await link.session.attemptAll(commands)).map((reply, at) => [names[at], timeIn(reply)]));
      return request.names.map((name) => times.get(name));
    });
  }

  operationChecksum(request: ProtocolRequest & { algorithm?: string }): Promise<Checksum> {
    return this.#run(request, "read", async (link) =>
      checksum(link.session, await link.spell(request.path), request.algorithm),
    );
  }

  operationRealPath(request: ProtocolRequest): Promise<string> {
    return this.#run(request, "change", async (link) => {
      // FTP has no way to resolve a link to a file.
      if (await link.enter(request.path)) throw new UrlError("Unsupported", "only a directory's path can be resolved");
      const real = directoryIn(await link.session.require("PWD"));
      if (!real?.startsWith("/")) throw new UrlError("Unsupported", "the server's paths are not Unix paths");
      return `/${real}`;
    });
  }

  operationOffer(request: ProtocolRequest & { use(offer: unknown): Promise<unknown> }): Promise<unknown> {
    return this.#run(request, "read", (link) => request.use({ link, path: request.path } satisfies FxpEnd));
  }

  operationAccept(request: AcceptRequest): Promise<PutReceipt> {
    return this.#run(request, "write", async (link) => {
      await fxp(request.offer as FxpEnd, { link, path: request.path });
      await confirmName(link, request.path);
      return { storedSize: await sizeOf(link.session, await link.spell(request.path)) };
    });
  }

  #begin(request: ProtocolRequest): Link {
    this.#link.session.job = request;
    checkPath(this.#link, request.path);
    return this.#link;
  }

  async #run<T>(request: ProtocolRequest, intent: Intent, work: (link: Link) => Promise<T>): Promise<T> {
    try {
      return await work(this.#begin(request));
    } catch (error) {
      return await diagnose(this.#link, error, intent, request.path);
    } finally {
      this.#link.release();
    }
  }
}

function keepUnsupported(error: unknown): UrlError {
  if (hasCode(error, "Unsupported")) return error;
  throw error;
}
