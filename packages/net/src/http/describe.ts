import type { UrlInfo } from "@urlop/core";
import type { HttpResponse } from "./response.ts";

/** A date in one of HTTP's three forms, which are all in GMT, or in ISO 8601. */
export function dateIn(text = ""): Date | undefined {
  if (!/\d\d:\d\d:\d\d/.test(text)) return undefined;
  const time = Date.parse(/^\w{3} \w{3} .* \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(time) ? undefined : new Date(time);
}

/** An ETag, less what varies while the file does not: Apache marks it as weak for the first second after a write. */
export function versionIn(etag: string | undefined): string | undefined {
  return etag?.trim().replace(/^W\//, "").replaceAll('"', "") || undefined;
}

/** Whether the body is compressed. It is passed on as it is. */
export function isEncoded({ headers }: HttpResponse): boolean {
  return /\b(gzip|br|deflate|zstd|compress)\b/i.test(headers.get("content-encoding") ?? "");
}

/** What the answer to a GET or a HEAD says of the whole file. */
export function describeFile(response: HttpResponse): Pick<UrlInfo, "size" | "modified" | "version"> {
  const { status, headers, length } = response;
  const total = /\/(\d{1,15})$/.exec(headers.get("content-range") ?? "")?.[1];
  const modified = dateIn(headers.get("last-modified"));
  const etag = headers.get("etag");
  return {
    size: status !== 206 && status !== 416 ? length : total === undefined ? undefined : Number(total),
    modified,
    // A weak tag may stay the same while the bytes change, so it cannot vouch for them alone.
    version: modified || !etag?.startsWith("W/") ? versionIn(etag) : undefined,
  };
}
