import {
  decodeText,
  type GetRequest,
  hasCode,
  type Link,
  type ListRequest,
  type NetworkProtocol,
  type ProtocolContext,
  type ProtocolRequest,
  type PutReceipt,
  type PutRequest,
  UrlError,
  type UrlInfo,
} from "@urlop/core";
import { describeFile, type HttpResponse, isEncoded, refusal } from "@urlop/net/http";
import { lookup } from "mrmime";
import { type Address, escapePath, namesIn, startsWith, withSlash } from "../address.ts";
import { download } from "../download.ts";
import type { Answer } from "../session.ts";
import { listingBytes, Site } from "../site.ts";
import { upload } from "../upload.ts";
import { parseIndexPage } from "./index-page.ts";

/** Where the directory that the user named turned out to be. What is in it is asked for there. */
const homes = new WeakMap<Link, Address>();

const isPage = ({ headers }: HttpResponse): boolean => /html/i.test(headers.get("content-type") ?? "html");

/** `http:` and `https:`: files by GET and PUT, and directories by their index pages. */
export class WebProtocol extends Site implements NetworkProtocol {
  constructor(context: ProtocolContext) {
    super(context, "basic");
  }

  async *operationListChildren(request: ListRequest): AsyncGenerator<UrlInfo> {
    const { path, link } = request;
    const asked = withSlash(this.#addressOf(request));
    const onRedirect = (to: Address): void => checkWithin(request, asked, to);
    const { response, address } = await this.session.send("GET", asked, request, {
      headers: { Accept: "text/html" },
      onRedirect,
    });
    if (response.status !== 200 || !isPage(response) || isEncoded(response)) {
      await response.discard();
      throw response.status !== 200
        ? refusal(response)
        : new UrlError("Failed", isPage(response) ? "the server sent the page compressed" : "is not a directory");
    }
    const { entries, isIndex, isClosed, doubt } = await parseIndexPage(
      decodeText(await listingBytes(this.session, response)),
      withSlash(address),
    );
    if (link && path === link.path && address !== asked && address.path.endsWith("/")) homes.set(link, address);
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
    const { sent } = await upload(this.session, request, {
      "Content-Type": lookup(request.path) ?? "application/octet-stream",
    });
    // Many places that take an upload never give it back, and then the server's word is all that there is.
    const response = await this.session
      .command("HEAD", this.session.addressOf(request), request)
      .catch((error: unknown) => {
        if (request.signal.aborted || hasCode(error, "Connection", "Timeout")) throw error;
      });
    const storedSize = response?.status === 200 && !isEncoded(response) ? response.length : undefined;
    if (storedSize === undefined && request.durable)
      throw new UrlError("Failed", "the server took it, but does not show it, so the source was kept");
    if (response?.status === 404 && !request.link?.query)
      this.session.context.log(
        "error",
        "the server takes uploads but does not show them, so their sizes are not checked",
      );
    return { storedSize: storedSize ?? sent };
  }

  async operationStat(request: ProtocolRequest): Promise<UrlInfo> {
    const { path, link } = request;
    const { response, address } = await this.#look(request);
    // A file may be sent on to any page, such as one to log in on, and that does not make it a directory.
    const isOwnPage = path === link?.path || path.endsWith(`/${namesIn(address.path).at(-1) ?? ""}`);
    const isDirectory = address.path.endsWith("/") && isOwnPage && isPage(response);
    // A directory that may not be listed can still be written to.
    if (isDirectory && (response.isOk || (response.status === 403 && !link?.query)))
      return { name: "", type: "directory" };
    const facts = describeFile(response);
    if (!response.isOk) throw refusal(response);
    const isRecoded =
      this.session.habits.recoded.has(path) ||
      (isEncoded(response) && response.headers.get("accept-ranges") !== "bytes");
    return isRecoded
      ? { name: "", type: "file", modified: facts.modified, sizeIsEstimate: true }
      : { name: "", type: "file", ...facts };
  }

  /** Asks with HEAD. A link that was signed for GET refuses that, and some programs answer it with a length of 0. */
  async #look(request: ProtocolRequest): Promise<Answer> {
    const address = this.#addressOf(request);
    const ask = async (method: string, headers?: Record<string, string>, at = address): Promise<Answer> => {
      const answer = await this.session.send(method, at, request, { headers });
      await answer.response.discard();
      return answer;
    };
    const answer = await ask("HEAD");
    const { status, isOk, length, headers } = answer.response;
    const isDoubtful = isOk ? length === 0 && !headers.has("etag") : [400, 403, 404, 405, 500, 501].includes(status);
    if (!isDoubtful) return answer;
    const ranged = await ask("GET", { Range: "bytes=0-0" });
    // Some servers give a directory's page only under its slash, and do not redirect to that.
    if (
      [404, 405].includes(ranged.response.status) &&
      request.path === request.link?.path &&
      !address.query &&
      !address.path.endsWith("/")
    ) {
      const page = await ask("HEAD", undefined, withSlash(address));
      if (page.response.isOk && isPage(page.response)) return page;
    }
    // Only an empty file has no first byte, and not every server then gives its size.
    if (ranged.response.status === 416) return ask("GET");
    // An address for uploads may refuse all else as malformed.
    if (ranged.response.status === 400)
      throw new UrlError("Unsupported", "the server refused", { detail: refusal(ranged.response).detail });
    return ranged;
  }

  #addressOf(request: ProtocolRequest): Address {
    const { path, link } = request;
    const home = link && path !== link.path && homes.get(link);
    const below = home && namesBelow(request);
    return below ? { ...home, path: home.path + escapePath(below.join("/")) } : this.session.addressOf(request);
  }
}

/** The names that lead from the user's URL down to a request's path. */
function namesBelow({ path, link }: ProtocolRequest): string[] | undefined {
  const [names, start] = [path, link?.path ?? "/"].map((each) => each.split("/").filter(Boolean)) as [
    string[],
    string[],
  ];
  return startsWith(names, start) ? names.slice(start.length) : undefined;
}

/** A directory below the user's URL may be on a mirror, or be another name for a sibling. It may not lead up or out. */
function checkWithin(request: ProtocolRequest, asked: Address, to: Address): void {
  const below = namesBelow(request) ?? [];
  const [here, there] = [namesIn(asked.path), namesIn(to.path)];
  const isSameOrigin = to.origin === asked.origin;
  const isInside = isSameOrigin
    ? startsWith(there, here.slice(0, -below.length)) && (there.length >= here.length || !startsWith(here, there))
    : startsWith(there.slice(-below.length), below);
  if (below.length > 0 && !isInside)
    throw new UrlError(
      "Failed",
      "it redirects to a directory above it or outside the URL that was given, and was not followed",
    );
}
