import { amendError, decodeText, hasCode, type ProtocolRequest, UrlError, type UrlInfo } from "urlop/plugin";
import { type Address, namesIn, withSlash } from "../address.ts";
import { textBody } from "../body.ts";
import { leadsToLogin } from "../login-address.ts";
import { redirectedToPage } from "../login-redirect.ts";
import { readListing } from "../read-listing.ts";
import { Repeats } from "../repeats.ts";
import type { FinalResponse, RequestControls, Session } from "../session.ts";
import { describeByGet } from "./describe-by-get.ts";
import { membersOf } from "./members.ts";
import { parseMultistatus, type Resource } from "./multistatus.ts";

const TOO_EARLY = 425;
const PROPFIND_BODY = textBody(
  '<?xml version="1.0" encoding="utf-8"?><D:propfind xmlns:D="DAV:"><D:prop>' +
    "<D:resourcetype/><D:getcontentlength/><D:getlastmodified/><D:getetag/></D:prop></D:propfind>",
);

function decodeXml(bytes: Buffer): string {
  const isLatin = /^<\?xml[^>]*encoding=["'](iso-8859-1|latin1)/i.test(bytes.toString("latin1", 0, 100));
  return isLatin ? bytes.toString("latin1") : decodeText(bytes);
}

async function propfind(
  session: Session,
  start: Address,
  controls: RequestControls,
  depth: "0" | "1",
  repeats = new Repeats(session.context.settings.retryFor, controls),
): Promise<[Resource[], FinalResponse]> {
  const headers = { Depth: depth, "Content-Type": "application/xml; charset=utf-8" };
  const final = await session.send("PROPFIND", start, controls, { headers, body: PROPFIND_BODY });
  const { response, address } = final;
  if (response.status === 207 || (response.isOk && /[/+]xml/.test(response.headers.get("content-type") ?? ""))) {
    const resources = await parseMultistatus(decodeXml(await readListing(session, response)));
    const isEarly = resources.some(({ status }) => status === TOO_EARLY);
    if (!isEarly || !repeats.allows(TOO_EARLY)) return [resources, final];
    await repeats.wait(TOO_EARLY);
    return propfind(session, start, controls, depth, repeats);
  }
  await response.discard();
  const isNotDav = response.isOk || response.status === 405 || response.status === 501;
  if (isNotDav && leadsToLogin(start, address)) throw redirectedToPage(address);
  // Some hosts respond to a collection's URL without its trailing slash with a web page or an error.
  if (isNotDav && !address.path.endsWith("/")) return propfind(session, withSlash(address), controls, depth);
  if (!isNotDav) throw response.toError();
  throw new UrlError("Failed", "the server does not speak WebDAV at this path", { detail: response.toError().detail });
}

/** Yields a collection's members, from a PROPFIND of depth 1. */
export async function* list(session: Session, request: ProtocolRequest): AsyncGenerator<UrlInfo> {
  const [resources, { address }] = await propfind(session, withSlash(session.addressOf(request)), request, "1");
  yield* membersOf(resources, namesIn(address.path));
}

/**
 * Describes a resource, from a PROPFIND of depth 0, or else from its headers. With `doubtsNotFound`, a 404 is checked
 * that way too.
 */
export async function stat(
  session: Session,
  path: string,
  controls: RequestControls,
  doubtsNotFound = false,
): Promise<UrlInfo> {
  try {
    return await statByPropfind(session, path, controls);
  } catch (error) {
    const isRefused = hasCode(error, "Failed", "Parse", "PermissionDenied") && !error.temporary;
    if (!isRefused && !(doubtsNotFound && hasCode(error, "NotFound"))) throw error;
    const info = await describeByGet(session, path, controls);
    if (info) return info;
    // The error with no status in it is for a redirect to a page.
    const isUnsupported = error.code === "Parse" || (error.code === "Failed" && error.detail !== undefined);
    session.profile.refusesPropfind ||= isUnsupported;
    throw isUnsupported
      ? amendError(error, { code: "Unsupported", detail: error.detail ?? "207 Multi-Status" })
      : error;
  }
}

async function statByPropfind(session: Session, path: string, controls: RequestControls): Promise<UrlInfo> {
  const [resources, { response }] = await propfind(session, session.addressOf({ path }), controls, "0");
  // A server that ignores Depth describes the members too.
  const [own] = resources.sort((a, b) => a.names.length - b.names.length);
  if (own && !own.info && own.status >= 400) throw response.toError(own.status);
  if (!own?.info) throw new UrlError("Parse", "the server did not describe it");
  return { name: "", ...own.info, ...(session.profile.compressedPaths.has(path) && { sizeIsEstimate: true }) };
}
