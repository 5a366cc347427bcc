import type { UrlInfo } from "@urlop/core";
import type { HttpResponse } from "./types.ts";

/** A date in one of HTTP's three forms, which are all in GMT, or in ISO 8601. */
export function dateIn(text = ""): Date | undefined {
  if (!/\d\d:\d\d:\d\d/.test(text)) return undefined;
  const time = Date.parse(/^\w{3} \w{3} .* \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(time) ? undefined : new Date(time);
}

/**
 * An ETag without its quotes and `W/`. Apache marks a tag as weak for a second after a write, though the file is the
 * same.
 */
function versionIn(etag: string | undefined): string | undefined {
  return etag?.trim().replace(/^W\//, "").replaceAll('"', "") || undefined;
}

/** The whole file's size, time and version, from the response to a GET or a HEAD. */
export function describeFile(response: HttpResponse): Pick<UrlInfo, "size" | "modified" | "version"> {
  const { status, headers, length } = response;
  const total = /\/(\d{1,15})$/.exec(headers.get("content-range") ?? "")?.[1];
  const modified = dateIn(headers.get("last-modified"));
  const etag = headers.get("etag");
  return {
    size: status !== 206 && status !== 416 ? length : total === undefined ? undefined : Number(total),
    modified,
    // A weak ETag may stay the same while the bytes change, so it is used only together with Last-Modified.
    version: modified || !etag?.startsWith("W/") ? versionIn(etag) : undefined,
  };
}
