import { decodeText, type ProtocolRequest, UrlError, type UrlInfo } from "@urlop/core";
import { refusal } from "@urlop/net/http";
import { type Address, namesIn, withSlash } from "../address.ts";
import { textBody } from "../body.ts";
import type { Job, Session } from "../session.ts";
import { listingBytes } from "../site.ts";
import { membersOf } from "./members.ts";
import { parseMultistatus, type Resource } from "./multistatus.ts";

const QUESTION = textBody(
  '<?xml version="1.0" encoding="utf-8"?><D:propfind xmlns:D="DAV:"><D:prop>' +
    "<D:resourcetype/><D:getcontentlength/><D:getlastmodified/><D:getetag/></D:prop></D:propfind>",
);

function decodeXml(bytes: Buffer): string {
  const isLatin = /^<\?xml[^>]*encoding=["'](iso-8859-1|latin1)/i.test(bytes.toString("latin1", 0, 100));
  return isLatin ? bytes.toString("latin1") : decodeText(bytes);
}

async function propfind(session: Session, start: Address, job: Job, depth: "0" | "1"): Promise<[Resource[], Address]> {
  const headers = { Depth: depth, "Content-Type": "application/xml; charset=utf-8" };
  const { response, address } = await session.send("PROPFIND", start, job, { headers, body: QUESTION });
  if (response.status === 207 || (response.isOk && /[/+]xml/.test(response.headers.get("content-type") ?? "")))
    return [await parseMultistatus(decodeXml(await listingBytes(session, response))), address];
  await response.discard();
  // Asked for a collection without its slash, some hosts answer with a web page, or with a refusal.
  const isNotDav = response.isOk || response.status === 405 || response.status === 501;
  if (isNotDav && !address.path.endsWith("/")) return propfind(session, withSlash(address), job, depth);
  if (!isNotDav) throw refusal(response);
  throw new UrlError("Failed", "the server does not speak WebDAV at this path", { detail: refusal(response).detail });
}

export async function* list(session: Session, request: ProtocolRequest): AsyncGenerator<UrlInfo> {
  const [resources, address] = await propfind(session, withSlash(session.addressOf(request)), request, "1");
  yield* membersOf(resources, namesIn(address.path));
}

export async function stat(session: Session, path: string, job: Job): Promise<UrlInfo> {
  const [resources] = await propfind(session, session.addressOf({ path }), job, "0");
  // A server that ignores Depth describes the members too.
  const [own] = resources.sort((a, b) => a.names.length - b.names.length);
  if (own && !own.info && own.status >= 400) throw refusal({ status: own.status, reason: "", headers: new Map() });
  if (!own?.info) throw new UrlError("Parse", "the server did not describe it");
  return { name: "", ...own.info, ...(session.habits.recoded.has(path) && { sizeIsEstimate: true }) };
}
