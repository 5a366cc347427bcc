import { type Link, percentDecode, percentEncode, UrlError } from "@urlop/core";

/** Where a request goes. The platform's `URL` would rewrite a query, and with it a signature. */
export interface Address {
  /** As in `https://example.org:8443`. */
  origin: string;
  /** Escaped. */
  path: string;
  /** With its `?`, or empty. */
  query: string;
}

/** Escapes only what cannot be sent at all. */
export function sendable(text: string): string {
  return percentEncode(text, /[^\x21-\x7e]+/gu);
}

/** A literal path, escaped. Servers disagree on `+`, `;` and their like, so only the plainest characters stay. */
export function escapePath(path: string): string {
  return percentEncode(path, /[^\w.~/-]+/gu);
}

/** The address of a path. The URL that the user gave goes as it was typed, and its query goes along to all below it. */
export function addressOf(origin: string, path: string, link?: Link): Address {
  const query = sendable(link?.query ?? "");
  const stem = link?.path.replace(/\/$/, "") ?? "";
  const isAsTyped = link && !/(^|\/)(\.|%2e){1,2}(\/|$)/i.test(link.rawPath) && link.rawPath.startsWith("/");
  if (!isAsTyped || !`${path}/`.startsWith(`${stem}/`)) return { origin, path: escapePath(path), query };
  const typed = sendable(link.rawPath).replace(/%(?![0-9a-f]{2})/gi, "%25");
  return {
    origin,
    path: path === link.path ? typed : typed.replace(/\/$/, "") + escapePath(path.slice(stem.length)),
    query,
  };
}

/** The same address, as a directory's. */
export function withSlash(address: Address): Address {
  return address.path.endsWith("/") ? address : { ...address, path: `${address.path}/` };
}

/** The names in an escaped path. */
export function namesIn(path: string): string[] {
  return path.split("/").filter(Boolean).map(percentDecode);
}

/** Whether `names` starts with all of `start`. */
export function startsWith(names: readonly string[], start: readonly string[]): boolean {
  return start.every((name, at) => name === names[at]);
}

/** Where a `Location` header leads. */
export function redirected(from: Address, location: string): Address {
  // A header's bytes were read as Latin-1.
  const text = location.replace(
    /[^\x21-\x7e]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, "0").toUpperCase()}`,
  );
  const [, place = "", query = ""] = /^([^?#]*)(\?[^#]*)?/.exec(text) ?? [];
  const url = URL.canParse(place, from.origin + from.path) ? new URL(place, from.origin + from.path) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:")
    throw new UrlError("Failed", "the server redirected to something that is not an http: or https: URL");
  // Behind a proxy that ends TLS, a server takes itself for plain HTTP when it adds a directory's slash.
  const isSlashAdded =
    `${namesIn(url.pathname)}` === `${namesIn(from.path)}` && url.pathname.endsWith("/") && !from.path.endsWith("/");
  const isDowngrade = from.origin.startsWith("https:") && url.protocol === "http:";
  if (isSlashAdded && (url.origin === from.origin || (isDowngrade && url.hostname === new URL(from.origin).hostname)))
    return { ...withSlash(from), query: query || from.query };
  if (isDowngrade) throw new UrlError("Untrusted", `refused a redirect from https down to ${url.origin}`);
  return { origin: url.origin, path: url.pathname, query };
}
