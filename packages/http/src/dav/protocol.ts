import {
  type AcceptRequest,
  amend,
  type GetRequest,
  hasCode,
  ignoring,
  type ListRequest,
  type NetworkProtocol,
  type OfferRequest,
  type ProtocolContext,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  pulsing,
  type RemoveRequest,
  type RenameRequest,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { type HttpResponse, refusal } from "@urlop/net/http";
import { type Address, withSlash } from "../address.ts";
import { download } from "../download.ts";
import type { Job } from "../session.ts";
import { Site } from "../site.ts";
import { upload } from "../upload.ts";
import { list, stat } from "./propfind.ts";

/** The slowest that a server is taken to copy at, in bytes a millisecond. It says nothing until it has done. */
const SLOWEST_COPY = 1000;

interface Offer {
  site: string;
  path: string;
}

/** Behind a proxy that ends TLS, a server does not know its own URL, and takes a destination for another's. */
function isMisread({ status }: HttpResponse): boolean {
  return status === 400 || status === 502;
}

/** A 207 to a change lists the parts of it that failed. */
function confirm(response: HttpResponse): void {
  if (response.status === 207)
    throw new UrlError("Failed", "the server did only part of it", { detail: refusal(response).detail });
  if (response.status === 409)
    throw amend(refusal(response), { code: "NotFound", message: "the directory for it is missing" });
  // To ask again would change nothing.
  if (isMisread(response)) throw amend(refusal(response), { temporary: false });
  if (!response.isOk) throw refusal(response);
}

/** `dav:` and `davs:`. */
export class DavProtocol extends Site implements NetworkProtocol {
  constructor(context: ProtocolContext) {
    // Digest is common here, and its point is lost once the password has been sent unasked.
    super(context, "any");
  }

  operationListChildren(request: ListRequest): AsyncGenerator<UrlInfo> {
    return list(this.session, request);
  }

  operationStat(request: ProtocolRequest): Promise<UrlInfo> {
    return stat(this.session, request.path, request);
  }

  async *operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    // A GET of a collection gives a web page, which nothing tells from a file.
    const info = request.expected ? undefined : await this.operationStat(request).catch(ignoring("PermissionDenied"));
    if (info?.type === "directory") throw new UrlError("Failed", "is a directory");
    // Without Translate, IIS runs a script rather than send it.
    yield* download(this.session, this.session.addressOf(request), request, { Translate: "f" });
  }

  async operationPut(request: PutRequest): Promise<PutReceipt> {
    // WebDAV has no way to set a time. Nextcloud and ownCloud take this one.
    const seconds = Math.floor(Number(request.modified) / 1000);
    const { response, sent } = await upload(this.session, request, {
      "Content-Type": "application/octet-stream",
      ...(seconds > 86_400 && { "X-OC-Mtime": `${seconds}` }),
    });
    const stored = await this.operationStat(request).catch(ignoring("PermissionDenied"));
    return { storedSize: stored?.size ?? sent, keptModified: response.headers.get("x-oc-mtime") === "accepted" };
  }

  async operationMkDir(request: ProtocolRequest): Promise<void> {
    const exists = (): UrlError => new UrlError("AlreadyExists", "already exists");
    // Some servers report success for a collection that is there already.
    if (await this.#find(request.path, request)) throw exists();
    const response = await this.session.command("MKCOL", this.#address(request.path, "directory"), request);
    if (response.status === 405 && (await this.#find(request.path, request))) throw exists();
    confirm(response);
  }

  async operationRemove(request: RemoveRequest): Promise<void> {
    const type = request.type ?? (await this.operationStat(request)).type;
    if (type === "directory") await this.#demandEmpty(request.path, request);
    confirm(await this.session.command("DELETE", this.#address(request.path, type), request));
  }

  async operationRename(request: RenameRequest): Promise<void> {
    const { path, to, replacesFile } = request;
    const type = request.type ?? (await this.operationStat(request)).type;
    if (type === "directory" && to.startsWith(`${path}/`))
      throw new UrlError("Failed", "cannot move a directory into itself");
    const move = (overwrites: boolean): Promise<HttpResponse> =>
      this.#transfer("MOVE", path, to, type, overwrites, request);
    // To overwrite is to delete whatever is there, a whole tree too, so that is allowed only after a look.
    const response = await move(type === "file" && replacesFile === true);
    // The status for a name that is taken is 412, but Apache gives 301 where a collection has it.
    const taken = !response.isOk && !replacesFile ? await this.#find(to, request) : undefined;
    if (!taken) return confirm(response);
    if (taken.type !== type) throw new UrlError("AlreadyExists", `the new name is taken by a ${taken.type}`);
    if (type === "directory") await this.#demandEmpty(to, request);
    // A server may delete the old file before it finds that the new one is missing.
    else await this.operationStat(request);
    confirm(await move(true));
  }

  operationOffer({ path, use, heartbeat }: OfferRequest): Promise<unknown> {
    const { url, settings } = this.session.context;
    return pulsing(use({ site: url.href, path } satisfies Offer), heartbeat, settings.timeout);
  }

  async operationAccept(request: AcceptRequest): Promise<void> {
    const { url, settings } = this.session.context;
    const offer = request.offer as Offer;
    if (offer.site !== url.href) throw new UrlError("Unsupported", "the source is on another server");
    const copying = this.#transfer("COPY", offer.path, request.path, "file", true, request);
    try {
      confirm(
        await pulsing(copying, request.heartbeat, settings.timeout, (request.expected?.size ?? 0) / SLOWEST_COPY),
      );
    } catch (error) {
      // A stream will either do it, or find the true reason.
      throw hasCode(error, "Failed", "PermissionDenied")
        ? amend(error, { code: "Unsupported", temporary: false })
        : error;
    }
  }

  async #transfer(
    method: "COPY" | "MOVE",
    from: string,
    to: string,
    type: UrlInfo["type"],
    overwrites: boolean,
    job: Job,
  ): Promise<HttpResponse> {
    const { habits, origin } = this.session;
    const send = (start: string): Promise<HttpResponse> =>
      this.session.command(method, this.#address(from, type), job, {
        headers: { Destination: start + this.#address(to, type).path, Overwrite: overwrites ? "T" : "F" },
      });
    let response = await send(habits.destinationOrigin ?? origin);
    // Apache takes no bare path, only the URL that it believes to be its own. The request itself stays on TLS.
    const others = habits.destinationOrigin === undefined ? new Set(["", origin.replace(/^https/, "http")]) : [];
    for (const start of others) {
      if (!isMisread(response) || start === origin) break;
      response = await send(start);
      if (response.isOk) habits.destinationOrigin = start;
    }
    return response;
  }

  /** DELETE takes a collection with all that is in it. */
  async #demandEmpty(path: string, { signal, heartbeat }: Job): Promise<void> {
    const { done } = await list(this.session, { path, signal, heartbeat }).next();
    if (!done) throw new UrlError("NotEmpty", "the directory is not empty");
  }

  #find(path: string, job: Job): Promise<UrlInfo | undefined> {
    return stat(this.session, path, job).catch(ignoring("NotFound", "PermissionDenied"));
  }

  #address(path: string, type: UrlInfo["type"]): Address {
    const address = this.session.addressOf({ path });
    return type === "directory" ? withSlash(address) : address;
  }
}
