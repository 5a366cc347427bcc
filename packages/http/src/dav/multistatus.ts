import { UrlError, type UrlInfo } from "urlop/plugin";
import { percentDecode } from "../percent.ts";
import { type Element, parseXml } from "./xml.ts";

/** What a multistatus says of one resource. */
export interface Resource {
  /** The decoded segments of its path. */
  names: string[];
  /** The href did not start at the root. */
  isRelative: boolean;
  /**
   * The status of the `response` element, or else of its `propstat`. It is 0 if the resource exists but has none of the
   * requested properties.
   */
  status: number;
  /** Missing unless the server returned properties. */
  info?: Omit<UrlInfo, "name">;
}

const child = (parent: Element | undefined, name: string): Element | undefined =>
  parent?.children.find((each) => each.name === name);
const statusIn = (parent: Element): number => Number(/\b\d{3}\b/.exec(child(parent, "status")?.text ?? "")?.[0] ?? 200);
const isGood = (status: number): boolean => status >= 200 && status < 300;

/**
 * The path in an href. A URL parser would misread it: servers leave `#`, `?` and spaces raw, or encode even the
 * slashes.
 */
export function pathInHref(href: string): string {
  const path = href.replace(/^[ \t]*\n\s*|(?<![ \t])[ \t]*\n\s*$/g, "").replace(/^https?:\/\/[^/]*\/?/i, "/");
  return /%(?![0-9a-f]{2})/i.test(path) ? path : percentDecode(path);
}

function resourceIn(response: Element, href: string): Resource {
  const path = pathInHref(href);
  const groups = response.children.filter(({ name }) => name === "propstat");
  const found = groups.filter((group) => isGood(statusIn(group)));
  const own = statusIn(response);
  const status = !isGood(own) || found.length > 0 || !groups[0] ? own : statusIn(groups[0]);
  const place = { names: path.split("/").filter(Boolean), isRelative: !path.startsWith("/"), status };
  if (!isGood(own) || found.length === 0) return { ...place, status: own === 404 || status !== 404 ? status : 0 };

  const property = (name: string): Element | undefined =>
    found.map((group) => child(child(group, "prop"), name)).find(Boolean);
  const textOf = (name: string): string => property(name)?.text.trim() ?? "";
  const kind = property("resourcetype");
  const modified = timeOf(textOf("getlastmodified"));
  if (child(kind, "collection") || /^(1|true)$/.test(textOf("iscollection")) || (!kind && path.endsWith("/")))
    return { ...place, info: { type: "directory", modified } };
  const size = /^\d{1,15}$/.test(textOf("getcontentlength")) ? Number(textOf("getcontentlength")) : undefined;
  return { ...place, info: { type: "file", size, modified, version: versionOf(textOf("getetag")) } };
}

function holdsResponse({ name, children }: Element): boolean {
  return /^\??response$/.test(name) || children.some(holdsResponse);
}

/** Parses the body of a 207 Multi-Status response. */
export async function parseMultistatus(xml: string): Promise<Resource[]> {
  const resources: Resource[] = [];
  const root = await parseXml(xml, (element) => {
    if (element.name === "error") throw new UrlError("Parse", "the server broke off its answer with an error");
    if (element.name !== "response" && holdsResponse(element))
      throw new UrlError("Parse", "the server's answer has a part that was not understood");
    if (element.name !== "response") return;
    const hrefs = element.children.filter(({ name }) => name === "href");
    if (hrefs.length === 0) throw new UrlError("Parse", "the server described something without saying what");
    for (const { text } of hrefs) resources.push(resourceIn(element, text));
  });
  if (root !== "multistatus") throw new UrlError("Parse", "the server's answer is not a WebDAV multistatus");
  return resources;
}

/**
 * Parses getlastmodified, which servers write as an HTTP date or in ISO 8601. The asctime form has no zone, and means
 * GMT.
 */
function timeOf(text = ""): Date | undefined {
  const time = new Date(/^\w{3} \w{3} .* \d{4}$/.test(text) ? `${text} GMT` : text);
  return /\d\d:\d\d:\d\d/.test(text) && !Number.isNaN(Number(time)) ? time : undefined;
}

/** The ETag without its quotes and `W/` prefix, so that it equals the `version` from a GET. */
function versionOf(etag = ""): string | undefined {
  return etag.trim().replace(/^W\/|"/g, "") || undefined;
}
