import {
  type AcceptRequest,
  type AttributesRequest,
  type Checksum,
  type GetRequest,
  hasCode,
  type ListRequest,
  type NetworkProtocol,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  UrlError,
  type UrlInfo,
} from "urlop/plugin";
import { refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { checkSetsTimes, chmod, directoryIn, setModifiedTime, sizeOf } from "../session/attributes.ts";
import { checksum } from "../session/checksum.ts";
import type { Command, RequestControls } from "../session/session.ts";
import { findModified, findZoneOfFile } from "../session/time-zone.ts";
import type { PluginConnection } from "./connection.ts";
import { getFile, putFile } from "./contents.ts";
import { diagnose, doubtingAbsence, type Intent } from "./diagnose.ts";
import { type FxpEnd, fxp } from "./fxp.ts";
import { checkNotTrimmed, checkPath, confirmName } from "./names.ts";
import { rename } from "./rename.ts";
import { listAt, parentOf, stat, zoneSource } from "./stat.ts";

/** The protocol for `ftp:`, `ftpes:` and `ftps:`. Each instance has one control connection. */
export class FtpProtocol implements NetworkProtocol {
  readonly #connection: PluginConnection;

  constructor(connection: PluginConnection) {
    this.#connection = connection;
  }

  connect(controls: RequestControls): Promise<void> {
    return this.#connection.open(controls);
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  ref(): void {
    this.#connection.setIdle(false);
  }

  unref(): void {
    this.#connection.setIdle(true);
  }

  async *operationListChildren(request: ListRequest): AsyncGenerator<UrlInfo> {
    const { entries, incomplete } = await this.#run(request, "list", (connection) => {
      // Unless it is a search for some names, the listing is the work itself, and a large one may take long to begin.
      for (const verb of request.wants ? [] : ["LIST", "NLST"]) connection.session.profile.unanswered.insistOn(verb);
      return listAt(connection, request.path);
    });
    yield* entries;
    if (incomplete) throw incomplete;
  }

  async *operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    try {
      for (let hasYielded = false; ; ) {
        try {
          for await (const chunk of getFile(this.#begin(request), request)) {
            hasYielded = true;
            yield chunk;
          }
          return;
        } catch (error) {
          if (hasYielded || !(await this.#connection.reopenAfterLostProbe())) throw error;
        }
      }
    } catch (error) {
      await diagnose(this.#connection, error, "read", request.path);
    } finally {
      this.#connection.release();
    }
  }

  operationPut(request: PutRequest): Promise<PutReceipt> {
    return this.#run(request, "write", async (connection) => {
      const receipt = await putFile(connection, request);
      if (!request.offset) await confirmName(connection, request.path);
      return receipt;
    });
  }

  operationStat(request: ProtocolRequest & { followLinks?: boolean }): Promise<UrlInfo> {
    return this.#run(request, "change", (connection) => stat(connection, request.path, request.followLinks ?? false));
  }

  operationMkDir(request: ProtocolRequest): Promise<void> {
    return this.#run(request, "mkdir", async (connection) => {
      const { session } = connection;
      // Some servers, ftp-srv among them, report success for a directory that is already there.
      if (!session.profile.isWellKnown && !(await connection.enter(request.path)))
        throw new UrlError("AlreadyExists", "already exists");
      await session.require("MKD", await connection.toServerPath(request.path));
      await confirmName(connection, request.path);
    });
  }

  operationRemove(request: ProtocolRequest & { type?: UrlInfo["type"] }): Promise<void> {
    return this.#run(request, "remove", async (connection) => {
      const { session } = connection;
      const { type, path } = request;
      if (type !== "directory") {
        const serverPath = await connection.toServerPath(path);
        const reply = await session.send("DELE", serverPath);
        if (isSuccess(reply)) return;
        if (type !== undefined || (await connection.enter(path)))
          throw doubtingAbsence(session, "DELE", refusal(reply, "DELE", serverPath));
      }
      await connection.goHome();
      await session.require("RMD", await connection.toServerPath(path));
    });
  }

  operationRename(request: ProtocolRequest & { to: string }): Promise<void> {
    return this.#run(request, "change", async (connection) => {
      const { path, to } = request;
      checkPath(connection, to);
      await checkNotTrimmed(connection, to, path);
      await rename(connection, path, to);
      await confirmName(connection, to);
    });
  }

  operationSetAttributes(request: AttributesRequest): Promise<void> {
    return this.#run(request, "change", async (connection) => {
      const { size, modified, permissions } = request;
      if (size !== undefined) throw new UrlError("Unsupported", "FTP cannot set a file's size");
      if (request.checkOnly) return modified && checkSetsTimes(connection.session);
      if (modified)
        await findZoneOfFile(
          connection.session,
          zoneSource(connection, parentOf(request.path)),
          await connection.toServerPath(request.path),
        );
      const serverPath = await connection.toServerPath(request.path);
      // Try both the time and the mode, since a server that cannot set one can often set the other.
      const timeError =
        modified && (await setModifiedTime(connection.session, serverPath, modified).catch(keepUnsupported));
      if (permissions !== undefined) await chmod(connection.session, serverPath, permissions);
      if (timeError) throw timeError;
    });
  }

  operationTimes(request: ProtocolRequest & { names: readonly string[] }): Promise<(Date | undefined)[]> {
    return this.#run(request, "list", async (connection) => {
      const directory = request.path.endsWith("/") ? request.path : `${request.path}/`;
      const commands: Command[] = [];
      // Skip a name that FTP cannot carry. Copying that file fails later, with the reason.
      const names = request.names.filter((name) => !/[\r\n]/.test(name));
      for (const name of names) commands.push(["MDTM", await connection.toServerPath(directory + name)]);
      const replies = await connection.session.sendAllOptional(commands);
      const source = zoneSource(connection, request.path);
      const times = new Map<string, Date | undefined>();
      for (const [at, name] of names.entries())
        times.set(name, await findModified(connection.session, source, replies[at]));
      return request.names.map((name) => times.get(name));
    });
  }

  operationChecksum(request: ProtocolRequest & { algorithm?: string }): Promise<Checksum> {
    return this.#run(request, "read", async (connection) =>
      checksum(connection.session, await connection.toServerPath(request.path), request.algorithm),
    );
  }

  operationRealPath(request: ProtocolRequest): Promise<string> {
    return this.#run(request, "change", async (connection) => {
      // FTP has no way to resolve a link to a file.
      if (await connection.enter(request.path))
        throw new UrlError("Unsupported", "only a directory's path can be resolved");
      const real = connection.session.answersPwd ? directoryIn(await connection.session.require("PWD")) : undefined;
      if (!real?.startsWith("/")) throw new UrlError("Unsupported", "the server gives no Unix path for a directory");
      return `/${real}`;
    });
  }

  operationOffer(request: ProtocolRequest & { use(offer: unknown): Promise<unknown> }): Promise<unknown> {
    return this.#run(request, "read", (connection) => request.use({ connection, path: request.path } satisfies FxpEnd));
  }

  operationAccept(request: AcceptRequest): Promise<PutReceipt> {
    return this.#run(request, "write", async (connection) => {
      await fxp(request.offer as FxpEnd, { connection, path: request.path });
      await confirmName(connection, request.path);
      return { storedSize: await sizeOf(connection.session, await connection.toServerPath(request.path)) };
    });
  }

  #begin(request: ProtocolRequest): PluginConnection {
    this.#connection.session.controls = request;
    checkPath(this.#connection, request.path);
    return this.#connection;
  }

  async #run<T>(
    request: ProtocolRequest,
    intent: Intent,
    work: (connection: PluginConnection) => Promise<T>,
  ): Promise<T> {
    try {
      const connection = this.#begin(request);
      return await connection.persist(() => work(connection));
    } catch (error) {
      return await diagnose(this.#connection, error, intent, request.path);
    } finally {
      this.#connection.release();
    }
  }
}

function keepUnsupported(error: unknown): UrlError {
  if (hasCode(error, "Unsupported")) return error;
  throw error;
}
