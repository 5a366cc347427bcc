// Machine-readable directory indexes: nginx's JSON, JSONP and XML, and Caddy's JSON.

import type { HttpResponse } from "urlop/net";
import { decodeName, UrlError, type UrlInfo } from "urlop/plugin";
import { parseXml } from "../dav/xml.ts";
import { SAMPLE_SIZE } from "../first-bytes.ts";

const TYPES: readonly unknown[] = ["file", "directory", "other"];
const CALLBACK = /^(\/\* callback \*\/\s*)?[\w.$]+\(/;
const FIRST_OBJECT = /^\s*\[\s*(\{(?:"(?:[^"\\]|\\.)*"|[^"{}])*\})/;
const XML_START = /^\s*(<\?xml[^>]*>\s*)?<list>(\s*<(file|directory|other) mtime=|\s+<\/list>)/;
/** nginx puts a line break inside an empty array, which tells its index from the `[]` of an API. */
const EMPTY_JSON = /^\[[\r\n]+\]\s*$/;

/** Whether a response has a Content-Type that such an index may have. */
export function mayBeDataIndex({ headers }: HttpResponse): boolean {
  return /^\s*(application|text)\/(json|xml|javascript)\s*(;|$)/i.test(headers.get("content-type") ?? "");
}

/** Whether a body that starts with these bytes is an index, and not some other JSON or XML. */
export function isDataIndex(start: Buffer): boolean {
  const text = decodeName(start);
  const json = withoutCallback(text);
  return XML_START.test(text) || EMPTY_JSON.test(json) || !!entryIn(jsonIn(FIRST_OBJECT.exec(json)?.[1] ?? ""));
}

/** The entries of an index, or undefined if the body is not one. Throws `Parse` for a damaged index. */
export async function parseDataIndex(bytes: Buffer): Promise<UrlInfo[] | undefined> {
  const text = decodeName(bytes);
  if (XML_START.test(text)) return xmlEntries(text);
  const items = jsonIn(withoutCallback(text));
  // Caddy's index of an empty directory.
  if (Array.isArray(items) && items.length === 0) return [];
  if (!isDataIndex(bytes.subarray(0, SAMPLE_SIZE))) return undefined;
  if (!Array.isArray(items)) throw damaged("is cut short or malformed");
  return items.map((item) => understood(entryIn(item)));
}

async function xmlEntries(xml: string): Promise<UrlInfo[]> {
  const entries: UrlInfo[] = [];
  await parseXml(xml, ({ name, text }) => {
    const type = name.replace("?", "") as UrlInfo["type"];
    entries.push(understood(TYPES.includes(type) ? { name: text, type } : undefined));
  });
  return entries;
}

function withoutCallback(text: string): string {
  return CALLBACK.test(text) ? text.replace(CALLBACK, "").trimEnd().replace(/\);?$/, "") : text;
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Sizes and times are ignored, because a HEAD of the file gives them along with its ETag. */
function entryIn(item: unknown): UrlInfo | undefined {
  const { name, type, mtime, is_dir: isDirectory, mod_time: modTime } = Object(item);
  if (typeof name !== "string") return undefined;
  if (typeof mtime === "string" && TYPES.includes(type)) return { name, type };
  if (typeof modTime !== "string" || typeof isDirectory !== "boolean") return undefined;
  return isDirectory ? { name: name.replace(/\/$/, ""), type: "directory" } : { name, type: "file" };
}

function understood(entry: UrlInfo | undefined): UrlInfo {
  if (!entry) throw damaged("has an entry that was not understood");
  return entry;
}

function damaged(how: string): UrlError {
  return new UrlError("Parse", `the server's index ${how}`);
}
