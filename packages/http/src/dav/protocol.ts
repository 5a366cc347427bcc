import type { HttpResponse } from "urlop/net";
import {
  type AcceptRequest,
  amendError,
  type GetRequest,
  hasCode,
  ignoreErrors,
  type ListRequest,
  type NetworkProtocol,
  type OfferRequest,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  type RemoveRequest,
  type RenameRequest,
  type StatRequest,
  UrlError,
  type UrlInfo,
  withHeartbeat,
} from "urlop/plugin";
import { type Address, withSlash } from "../address.ts";
import { BaseProtocol } from "../base-protocol.ts";
import { download } from "../download.ts";
import type { HttpContext } from "../manifest.ts";
import type { RequestControls } from "../session.ts";
import { staleVersion, upload } from "../upload.ts";
import { mayBeCollection } from "./describe-by-get.ts";
import { list, stat } from "./propfind.ts";

/** The slowest COPY that is waited for, in bytes per millisecond. The server sends nothing until it has finished. */
const SLOWEST_COPY = 1000;

interface Offer {
  server: string;
  path: string;
}

/**
 * Behind a proxy that terminates TLS, a server does not know its public URL, and rejects a Destination as another
 * server's.
 */
function rejectsDestination({ status }: HttpResponse): boolean {
  return status === 400 || status === 502;
}

/** Whether two descriptions are of different files. A size or a time that either one lacks is no difference. */
function hasChanged(before: UrlInfo, now: UrlInfo): boolean {
  const hasSizes = [before, now].every(({ size, sizeIsEstimate }) => size !== undefined && !sizeIsEstimate);
  // An HTTP date has no fraction of a second.
  const timeDiffers = before.modified && now.modified && Math.abs(+before.modified - +now.modified) >= 1000;
  return before.type !== now.type || (hasSizes && before.size !== now.size) || timeDiffers === true;
}

/** Throws unless a MKCOL, DELETE, MOVE or COPY succeeded in full. A 207 lists the members for which it failed. */
function assertSucceeded(response: HttpResponse): void {
  if (response.status === 207)
    throw new UrlError("Failed", "the server did only part of it", { detail: response.toError().detail });
  if (response.status === 409)
    throw amendError(response.toError(), { code: "NotFound", message: "the directory for it is missing" });
  // A retry would get the same response.
  if (rejectsDestination(response)) throw amendError(response.toError(), { temporary: false });
  if (!response.isOk) throw response.toError();
}

/** The `dav:` and `davs:` protocol. */
export class DavProtocol extends BaseProtocol implements NetworkProtocol {
  constructor(context: HttpContext) {
    // WebDAV servers often use Digest, which is pointless once the password has been sent preemptively with Basic.
    super(context, "any");
  }

  operationListChildren(request: ListRequest): AsyncGenerator<UrlInfo> {
    return list(this.session, request);
  }

  operationStat(request: StatRequest): Promise<UrlInfo> {
    return stat(this.session, request.path, request, request.forReading !== undefined);
  }

  async *operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    // A GET of a collection returns a web page that cannot be told from a file, so the type is checked first.
    const { path, expected } = request;
    const info = expected
      ? undefined
      : await stat(this.session, path, request, true).catch(ignoreErrors("PermissionDenied", "Unsupported"));
    if (info?.type === "directory") throw new UrlError("Failed", "is a directory");
    const isUndescribed =
      !info && [expected?.size, expected?.modified, expected?.version].every((fact) => fact === undefined);
    const check = (response: HttpResponse): void => {
      if (isUndescribed && this.session.profile.refusesPropfind && response.isOk && mayBeCollection(path, response))
        throw new UrlError(
          "Failed",
          "may be a directory, and the server does not say; http: or https: fetches it as it is",
        );
    };
    // Without Translate, IIS runs a script rather than send it.
    yield* download(this.session, this.session.addressOf(request), request, { headers: { Translate: "f" }, check });
  }

  async operationPut(request: PutRequest): Promise<PutReceipt> {
    // WebDAV has no way to set a modification time. Nextcloud and ownCloud accept X-OC-Mtime.
    const seconds = Math.floor(Number(request.modified) / 1000);
    const { response } = await upload(this.session, request, {
      "Content-Type": "application/octet-stream",
      ...(seconds > 86_400 && { "X-OC-Mtime": `${seconds}` }),
    });
    const keptModified = response.headers.get("x-oc-mtime") === "accepted";
    try {
      return { storedSize: (await stat(this.session, request.path, request, true)).size, keptModified };
    } catch (error) {
      if (hasCode(error, "PermissionDenied", "Unsupported")) return { unseen: "hidden", keptModified };
      if (!hasCode(error, "NotFound")) throw error;
      if (request.once) return { unseen: "missing" };
      const message =
        "the server took it, but does not have it; if it takes files as they arrive, use the option inPlace";
      throw amendError(error, { message });
    }
  }

  async operationMkDir(request: ProtocolRequest): Promise<void> {
    const exists = (): UrlError => new UrlError("AlreadyExists", "already exists");
    // Some servers report success for a collection that is there already.
    if (await this.#find(request.path, request)) throw exists();
    const response = await this.session.command("MKCOL", this.#address(request.path, "directory"), request);
    // Of two MKCOLs that arrive together, Apache refuses the loser with 403.
    if ([403, 405].includes(response.status) && (await this.#find(request.path, request))) throw exists();
    assertSucceeded(response);
  }

  async operationRemove(request: RemoveRequest): Promise<void> {
    const type = request.type ?? (await this.operationStat(request)).type;
    if (type === "directory") await this.#assertEmpty(request.path, request);
    const beforeRepeat = (failure: HttpResponse): Promise<void> =>
      this.#assertNotApplied(failure, request.path, request);
    const options = { once: true, beforeRepeat };
    const response = await this.session.command("DELETE", this.#address(request.path, type), request, options);
    await beforeRepeat(response);
    assertSucceeded(response);
  }

  async operationRename(request: RenameRequest): Promise<void> {
    const { path, to, replacesFile } = request;
    const type = request.type ?? (await this.operationStat(request)).type;
    if (type === "directory" && to.startsWith(`${path}/`))
      throw new UrlError("Failed", "cannot move a directory into itself");
    if (request.ifVersion !== undefined) return this.#replaceVersion(request, request.ifVersion);
    const move = (overwrites: boolean): Promise<HttpResponse> =>
      this.#transfer("MOVE", path, to, type, overwrites, request);
    // `Overwrite: T` deletes whatever is at the target, even a whole tree, so it is sent only once the target has been
    // checked.
    const response = await move(type === "file" && replacesFile === true);
    // The status for an existing target is 412, but Apache sends 301 if that is a collection.
    const taken = !response.isOk && !replacesFile ? await this.#find(to, request) : undefined;
    if (!taken) return assertSucceeded(response);
    if (taken.type !== type || request.exclusive)
      throw new UrlError("AlreadyExists", `the new name is taken by a ${taken.type}`);
    if (type === "directory") await this.#assertEmpty(to, request);
    // A server may delete the old file before it finds that the new one is missing.
    else await this.operationStat(request);
    assertSucceeded(await move(true));
  }

  operationOffer({ path, use, heartbeat }: OfferRequest): Promise<unknown> {
    const { url } = this.session.context;
    return withHeartbeat(use({ server: url.href, path } satisfies Offer), { heartbeat });
  }

  async operationAccept(request: AcceptRequest): Promise<void> {
    const { url } = this.session.context;
    const offer = request.offer as Offer;
    if (offer.server !== url.href) throw new UrlError("Unsupported", "the source is on another server");
    const copying = this.#transfer("COPY", offer.path, request.path, "file", true, request);
    try {
      assertSucceeded(await withHeartbeat(copying, request, (request.expected?.size ?? 0) / SLOWEST_COPY));
    } catch (error) {
      // The caller falls back to streaming, which either works or reports the real error.
      throw hasCode(error, "Failed", "PermissionDenied")
        ? amendError(error, { code: "Unsupported", temporary: false })
        : error;
    }
  }

  /** Moves a file over one version of another. It checks first, since nginx ignores a MOVE's conditions. */
  async #replaceVersion(request: RenameRequest, version: string): Promise<void> {
    const move = async (ifVersion?: string): Promise<HttpResponse> => {
      if ((await this.#find(request.to, request))?.version !== version) throw staleVersion();
      return this.#transfer("MOVE", request.path, request.to, "file", true, request, ifVersion);
    };
    const response = await move(version);
    // rclone refuses every condition that is not about a lock.
    assertSucceeded(response.status === 412 ? await move() : response);
  }

  async #transfer(
    method: "COPY" | "MOVE",
    from: string,
    to: string,
    type: UrlInfo["type"],
    overwrites: boolean,
    controls: RequestControls & Pick<RenameRequest, "seen">,
    ifVersion?: string,
  ): Promise<HttpResponse> {
    const { profile, origin } = this.session;
    const beforeRepeat = async (response: HttpResponse): Promise<void> => {
      if (method === "MOVE") await this.#assertNotApplied(response, from, controls);
    };
    const send = async (start: string): Promise<HttpResponse> => {
      const Destination = start + this.#address(to, type).path;
      const condition = ifVersion && { If: `<${Destination}> (["${ifVersion}"])` };
      const headers = { Destination, Overwrite: overwrites ? "T" : "F", ...condition };
      const options = { headers, once: method === "MOVE", beforeRepeat };
      const response = await this.session.command(method, this.#address(from, type), controls, options);
      await beforeRepeat(response);
      return response;
    };
    let response = await send(profile.destinationOrigin ?? origin);
    // Some servers accept a bare path. Apache accepts only the `http:` URL that it believes to be its own. The request
    // itself stays on TLS.
    const others = profile.destinationOrigin === undefined ? new Set(["", origin.replace(/^https/, "http")]) : [];
    for (const start of others) {
      if (!rejectsDestination(response) || start === origin) break;
      response = await send(start);
      if (response.isOk) profile.destinationOrigin = start;
    }
    // WebDAV answers 201 or 204. A gateway may answer 200 to any method that it does not know, and do nothing.
    const isDoubtful = response.status === 200 || response.status === 202;
    if (isDoubtful && (!(await this.#find(to, controls)) || (method === "MOVE" && (await this.#find(from, controls)))))
      throw amendError(response.toError(), { message: `the server said yes to ${method}, but was not seen to do it` });
    return response;
  }

  /**
   * A server or its proxy may report a 5xx after doing the work. Repeating a MOVE would then delete the only copy, and
   * repeating a DELETE would remove the next file of that name. So if the file is gone or has changed, this throws a
   * temporary error, and the caller checks what happened.
   */
  async #assertNotApplied(
    response: HttpResponse,
    path: string,
    controls: RequestControls & Pick<RemoveRequest, "seen">,
  ): Promise<void> {
    if (response.status < 500) return;
    const now = await this.#find(path, controls);
    if (!now || (controls.seen && hasChanged(controls.seen, now)))
      throw amendError(response.toError(), { temporary: true });
  }

  /** DELETE on a collection is always recursive, so emptiness has to be checked first. */
  async #assertEmpty(path: string, { signal, heartbeat }: RequestControls): Promise<void> {
    const { done } = await list(this.session, { path, signal, heartbeat }).next();
    if (!done) throw new UrlError("NotEmpty", "the directory is not empty");
  }

  #find(path: string, controls: RequestControls): Promise<UrlInfo | undefined> {
    return stat(this.session, path, controls).catch(ignoreErrors("NotFound", "PermissionDenied", "Unsupported"));
  }

  #address(path: string, type: UrlInfo["type"]): Address {
    const address = this.session.addressOf({ path });
    return type === "directory" ? withSlash(address) : address;
  }
}
