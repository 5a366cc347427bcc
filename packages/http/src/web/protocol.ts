import { lookup } from "mrmime";
import type { HttpResponse } from "urlop/net";
import {
  amendError,
  decodeText,
  type GetRequest,
  hasCode,
  type Link,
  type ListRequest,
  type NetworkProtocol,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  type StatRequest,
  UrlError,
  type UrlInfo,
} from "urlop/plugin";
import { type Address, displayUrl, escapePath, namesIn, startsWith, withSlash } from "../address.ts";
import { BaseProtocol } from "../base-protocol.ts";
import { download } from "../download.ts";
import { isEncoded } from "../encoding.ts";
import { fetchHeaders, storedSizeAt, tryHead } from "../fetch-headers.ts";
import { firstBytes } from "../first-bytes.ts";
import { withKeptResponse } from "../kept-response.ts";
import { isLoginPage, redirectedToPage } from "../login-redirect.ts";
import type { HttpContext } from "../manifest.ts";
import { readListing } from "../read-listing.ts";
import type { FinalResponse, RequestControls } from "../session.ts";
import { upload } from "../upload.ts";
import { isDataIndex, mayBeDataIndex, parseDataIndex } from "./data-index.ts";
import { makeParents } from "./directories.ts";
import { parseIndexPage } from "./index-page.ts";

/** Where the user's directory URL redirected to. Its contents are requested from there. */
const redirectedRoots = new WeakMap<Link, Address>();

const isPage = ({ headers }: HttpResponse): boolean => /html/i.test(headers.get("content-type") ?? "html");

/** `http:` and `https:`: files by GET and PUT, and directories by their index pages. */
export class WebProtocol extends BaseProtocol implements NetworkProtocol {
  constructor(context: HttpContext) {
    super(context, "basic");
  }

  async *operationListChildren(request: ListRequest): AsyncGenerator<UrlInfo> {
    const { path, link } = request;
    const requested = withSlash(this.#addressOf(request));
    const onRedirect = (to: Address): void => assertWithinRoot(request, requested, to);
    const final = await this.session.send("GET", requested, request, { headers: { Accept: "text/html" }, onRedirect });
    const { response, address } = final;
    if (await isLoginPage(this.session, request, final)) {
      await response.discard();
      throw redirectedToPage(address, path === link?.path ? "PermissionDenied" : "Failed");
    }
    const mayBeIndex = isPage(response) || (mayBeDataIndex(response) && address.path.endsWith("/"));
    if (response.status !== 200 || !mayBeIndex || isEncoded(response)) {
      await response.discard();
      throw response.status !== 200
        ? response.toError()
        : new UrlError("Failed", mayBeIndex ? "the server sent the page compressed" : "is not a directory");
    }
    const bytes = await readListing(this.session, response);
    if (link && path === link.path && address !== requested && address.path.endsWith("/"))
      redirectedRoots.set(link, address);
    if (!isPage(response)) {
      const entries = await parseDataIndex(bytes);
      if (!entries) throw new UrlError("Failed", "is not a directory");
      return yield* entries;
    }
    const { entries, isIndex, isClosed, doubt } = await parseIndexPage(decodeText(bytes), withSlash(address));
    yield* entries;
    if (!response.isFramed && !isClosed)
      throw new UrlError("Parse", "the listing is incomplete: the page was cut short");
    if (!isIndex && entries.length === 0)
      throw new UrlError("Parse", "the page is not a directory index, and links to no file in it");
    const reason = isIndex ? doubt : "does not look like a directory index";
    if (reason) request.announceDoubt?.(`the page ${reason}, so there may be more files than were found`);
  }

  operationGet(request: GetRequest): AsyncGenerator<Uint8Array> {
    return download(this.session, this.#addressOf(request), request);
  }

  async operationPut(request: PutRequest): Promise<PutReceipt> {
    const headers = { "Content-Type": lookup(request.path) ?? "application/octet-stream" };
    const { size } = await upload(this.session, request, headers, (address) =>
      makeParents(this.session, address, request),
    );
    // Many upload endpoints never serve the file back, and then the PUT's status is the only confirmation.
    const storedSize = await storedSizeAt(this.session, this.session.addressOf(request), request, size);
    return storedSize === undefined ? { unseen: "hidden" } : { storedSize };
  }

  async operationStat(request: StatRequest): Promise<UrlInfo> {
    const { link, forReading } = request;
    const address = this.#addressOf(request);
    if (!link || !forReading)
      return this.#describe(request, request, await fetchHeaders(this.session, address, request));
    return withKeptResponse({ ...request, link, forReading }, async (controls, keep) => {
      const final = await this.session.send("GET", address, controls);
      let info: UrlInfo | undefined;
      try {
        info = await this.#describe(request, controls, final);
        return info;
      } finally {
        if (info?.type === "file" && request.path === link.path) keep(final);
        else await final.response.discard();
      }
    });
  }

  async #describe(request: StatRequest, controls: RequestControls, given: FinalResponse): Promise<UrlInfo> {
    const { path, link } = request;
    const final = (await this.#pageWithSlash(request, given)) ?? given;
    const { response, address } = final;
    if (await isLoginPage(this.session, controls, final)) {
      if (path === link?.path) throw redirectedToPage(address, "PermissionDenied");
      // The rest of the listing is still good. The page's size and time are not the file's, whose download will fail.
      return { name: "", type: "file", sizeIsEstimate: true };
    }
    // A file may redirect to any page, such as a login page, and that does not make it a directory.
    const isOwnPage = path === link?.path || path.endsWith(`/${namesIn(address.path).at(-1) ?? ""}`);
    const isDirectory =
      address.path.endsWith("/") && isOwnPage && (isPage(response) || (await this.#hasDataIndex(final, controls)));
    // A directory that may not be listed can still be written to.
    if (isDirectory && (response.isOk || (response.status === 403 && !link?.query)))
      return { name: "", type: "directory" };
    const facts = response.describeFile();
    // An upload-only URL may reject every other method, with any status.
    const isOddRefusal = response.status >= 400 && response.status < 500 && hasCode(response.toError(), "Failed");
    if (isOddRefusal && !response.toError().temporary && !final.hasFile)
      throw amendError(response.toError(), { code: "Unsupported" });
    if (!response.isOk) throw response.toError();
    const isCompressed =
      this.session.profile.compressedPaths.has(path) ||
      (isEncoded(response) && response.headers.get("accept-ranges") !== "bytes");
    return isCompressed
      ? { name: "", type: "file", modified: facts.modified, sizeIsEstimate: true }
      : { name: "", type: "file", ...facts };
  }

  /** JSON or XML at a URL with a trailing slash may be an API's response or an index. Only the body tells which. */
  async #hasDataIndex(final: FinalResponse, controls: RequestControls): Promise<boolean> {
    if (!final.response.isOk || !mayBeDataIndex(final.response)) return false;
    return isDataIndex(await firstBytes(this.session, controls, final));
  }

  /** Some servers serve a directory's page only with the trailing slash, and do not redirect to it. */
  async #pageWithSlash(request: StatRequest, { response, start }: FinalResponse): Promise<FinalResponse | undefined> {
    const isNamed = request.path === request.link?.path && !start.query && !start.path.endsWith("/");
    if (!isNamed || ![404, 405].includes(response.status)) return undefined;
    await response.discard();
    const page = await tryHead(this.session, withSlash(start), request);
    return page?.response.isOk && isPage(page.response) ? page : undefined;
  }

  #addressOf(request: ProtocolRequest): Address {
    const { path, link } = request;
    const root = link && path !== link.path && redirectedRoots.get(link);
    const below = root && namesBelow(request);
    return below ? { ...root, path: root.path + escapePath(below.join("/")) } : this.session.addressOf(request);
  }
}

/** The path segments from the user's URL down to a request's path. */
function namesBelow({ path, link }: ProtocolRequest): string[] | undefined {
  const [names, start] = [path, link?.path ?? "/"].map((each) => each.split("/").filter(Boolean)) as [
    string[],
    string[],
  ];
  return startsWith(names, start) ? names.slice(start.length) : undefined;
}

/**
 * A subdirectory may redirect to a mirror or to a sibling. This throws if it redirects to an ancestor, or out of the
 * user's URL.
 */
function assertWithinRoot(request: ProtocolRequest, requested: Address, to: Address): void {
  const below = namesBelow(request) ?? [];
  const [here, there] = [namesIn(requested.path), namesIn(to.path)];
  const isSameOrigin = to.origin === requested.origin;
  const isInside = isSameOrigin
    ? startsWith(there, here.slice(0, -below.length)) && (there.length >= here.length || !startsWith(here, there))
    : startsWith(there.slice(-below.length), below);
  if (below.length > 0 && !isInside)
    throw new UrlError(
      "Failed",
      `it redirects to ${displayUrl(to)}, which is above it or outside the URL that was given, and was not followed`,
    );
}
