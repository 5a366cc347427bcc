import { decodeName } from "urlop/plugin";

/** Percent-encodes as Signature Version 4 requires: everything but letters, digits and `_.~-`. */
export function uriEncode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** Decodes a key in a listing. Bytes that are not UTF-8 stay distinct, and a `%` that starts no escape is kept. */
export function uriDecode(text: string): string {
  return text
    .replaceAll("+", " ")
    .replace(/(%[\da-f]{2})+/gi, (escapes) => decodeName(Buffer.from(escapes.replaceAll("%", ""), "hex")));
}
