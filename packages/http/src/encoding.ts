import type { HttpResponse } from "urlop/net";

/** Whether the body has a compressing Content-Encoding. urlop never decompresses it. */
export function isEncoded({ headers }: HttpResponse): boolean {
  return /\b(gzip|br|deflate|zstd|compress)\b/i.test(headers.get("content-encoding") ?? "");
}
