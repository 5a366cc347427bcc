import {
  type AcceptRequest,
  type AttributesRequest,
  type Checksum,
  type GetRequest,
  type ProtocolContext,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  type RemoveRequest,
  type RenameRequest,
  type StatRequest,
  UrlError,
  type UrlInfo,
} from "urlop/plugin";
import { PluginConnection } from "../plugin/connection.ts";
import { FtpProtocol } from "../plugin/protocol.ts";
import { getRecords, putRecords } from "./contents.ts";
import { mayHoldRecords, recordSystemFor } from "./detect.ts";
import { asMissing, type Mainframe, remove, stat, typeIfShown } from "./entries.ts";
import { rename } from "./rename.ts";
import { isPartial, storedPath } from "./stand-ins.ts";

/** FTP, with the data sets of z/OS and the libraries of IBM i. Every other path is left to {@link FtpProtocol}. */
export class FtpProtocolWithRecords extends FtpProtocol {
  readonly #connection: PluginConnection;

  constructor(context: ProtocolContext) {
    const connection = new PluginConnection(context);
    super(connection);
    this.#connection = connection;
  }

  override async *operationListChildren(request: ProtocolRequest): AsyncGenerator<UrlInfo> {
    const listing = await this.#route(
      request,
      async () => undefined,
      ({ system }) => system.list(request.path).catch(asMissing),
    );
    yield* listing?.entries ?? super.operationListChildren(request);
    if (listing?.incomplete) throw listing.incomplete;
  }

  override operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    return mayHoldRecords(this.#connection, request.path) ? this.#get(request) : super.operationGet(request);
  }

  override operationPut(request: PutRequest): Promise<PutReceipt> {
    return this.#route(request, super.operationPut, (mainframe) => putRecords(mainframe, request));
  }

  override operationStat(request: StatRequest): Promise<UrlInfo> {
    return this.#route(request, super.operationStat, async (mainframe) =>
      stat(mainframe, { ...request, path: await storedIfAny(mainframe, request.path) }),
    );
  }

  override operationMkDir(request: ProtocolRequest): Promise<void> {
    return this.#route(request, super.operationMkDir, async (mainframe) => {
      if (isPartial(request.path)) throw unsupported("hold the marker of an unfinished copy");
      if (await typeIfShown(mainframe, request.path)) throw new UrlError("AlreadyExists", "already exists");
      await mainframe.system.makeDirectory(request.path);
    });
  }

  override operationRemove(request: RemoveRequest): Promise<void> {
    return this.#route(request, super.operationRemove, async (mainframe) => {
      if (isPartial(request.path) && request.type === "directory") throw unsupported("hold a marker's directory");
      await remove(mainframe, { ...request, path: await storedIfAny(mainframe, request.path) });
    });
  }

  override async operationRename(request: RenameRequest): Promise<void> {
    const systemAt = (path: string): Promise<unknown> =>
      this.#route(
        { ...request, path },
        async () => undefined,
        async ({ system }): Promise<unknown> => system.constructor,
      );
    if ((await systemAt(request.path)) !== (await systemAt(request.to)))
      throw new UrlError("Unsupported", "cannot rename across file systems");
    return this.#route(request, super.operationRename, (mainframe) => rename(mainframe, request));
  }

  override operationRealPath(request: ProtocolRequest): Promise<string> {
    return this.#route(request, super.operationRealPath, async (mainframe) => {
      const { path } = request;
      const { type } = await stat(mainframe, { path }).catch(() => stat(mainframe, { path, expectsDirectory: true }));
      return mainframe.system.realPath(path, type === "directory");
    });
  }

  override operationSetAttributes(request: AttributesRequest): Promise<void> {
    return this.#route(request, super.operationSetAttributes, refuse("set the time or mode of records"));
  }

  override operationTimes(request: ProtocolRequest & { names: readonly string[] }): Promise<(Date | undefined)[]> {
    return this.#route(request, super.operationTimes, async () => request.names.map(() => undefined));
  }

  override operationChecksum(request: ProtocolRequest & { algorithm?: string }): Promise<Checksum> {
    return this.#route(request, super.operationChecksum, refuse("hash records"));
  }

  override operationOffer(request: ProtocolRequest & { use(offer: unknown): Promise<unknown> }): Promise<unknown> {
    return this.#route(request, super.operationOffer, refuse("send records by FXP"));
  }

  override operationAccept(request: AcceptRequest): Promise<PutReceipt> {
    return this.#route(request, super.operationAccept, refuse("take records by FXP"));
  }

  async *#get(request: GetRequest): AsyncGenerator<Uint8Array> {
    try {
      const mainframe = await this.#mainframeFor(request);
      yield* mainframe ? getRecords(mainframe, request) : super.operationGet(request);
    } finally {
      this.#connection.release();
    }
  }

  #route<Request extends ProtocolRequest, T>(
    request: Request,
    ordinary: (request: Request) => Promise<T>,
    onRecords: (mainframe: Mainframe) => Promise<T>,
  ): Promise<T> {
    if (!mayHoldRecords(this.#connection, request.path)) return ordinary.call(this, request);
    return this.#mainframeFor(request)
      .then((mainframe) =>
        mainframe ? this.#connection.persist(() => onRecords(mainframe)) : ordinary.call(this, request),
      )
      .finally(() => this.#connection.release());
  }

  async #mainframeFor(request: ProtocolRequest): Promise<Mainframe | undefined> {
    const connection = this.#connection;
    connection.session.controls = request;
    const system = await recordSystemFor(connection, request.path);
    // A search of the catalog, or the recall of a migrated data set, may take long.
    if (system) for (const verb of ["CWD", "LIST", "NLST"]) connection.session.profile.unanswered.insistOn(verb);
    return system && { connection, system };
  }
}

async function storedIfAny({ system }: Mainframe, path: string): Promise<string> {
  try {
    return storedPath(system, path);
  } catch (error) {
    return asMissing(error);
  }
}

function unsupported(what: string): UrlError {
  return new UrlError("Unsupported", `the server cannot ${what}`);
}

function refuse(what: string): () => Promise<never> {
  return () => Promise.reject(unsupported(what));
}
