import { type Link, UrlError } from "urlop/plugin";
import { percentDecode, percentEncode } from "./percent.ts";

/**
 * A request's URL, in parts. The platform's `URL` is not used, because it re-encodes a query and so breaks a signed
 * URL.
 */
export interface Address {
  /** As in `https://example.org:8443`. */
  origin: string;
  /** Percent-encoded. */
  path: string;
  /** With its `?`, or empty. */
  query: string;
}

/** Percent-encodes only the characters that a request line cannot hold. */
export function escapeUnsendable(text: string): string {
  return percentEncode(text, /[^\x21-\x7e]+/gu);
}

/**
 * Percent-encodes a literal path. Servers disagree on `+`, `;` and the like, so only unreserved characters and `/` are
 * kept.
 */
export function escapePath(path: string): string {
  return percentEncode(path, /[^\w.~/-]+/gu);
}

/**
 * The address of a path. The URL that the user gave is sent as typed, and its query is added to every path below it.
 */
export function addressOf(origin: string, path: string, link?: Link): Address {
  const query = escapeUnsendable(link?.query ?? "");
  const stem = link?.path.replace(/\/$/, "") ?? "";
  const isAsTyped = link && !/(^|\/)(\.|%2e){1,2}(\/|$)/i.test(link.rawPath) && link.rawPath.startsWith("/");
  if (!isAsTyped || !`${path}/`.startsWith(`${stem}/`)) return { origin, path: escapePath(path), query };
  const typed = escapeUnsendable(link.rawPath).replace(/%(?![0-9a-f]{2})/gi, "%25");
  return {
    origin,
    path: path === link.path ? typed : typed.replace(/\/$/, "") + escapePath(path.slice(stem.length)),
    query,
  };
}

/** The same address with a trailing slash. */
export function withSlash(address: Address): Address {
  return address.path.endsWith("/") ? address : { ...address, path: `${address.path}/` };
}

/** An address as shown in a message. The query and any `;jsessionid` are left out, since they may be secret. */
export function displayUrl({ origin, path }: Address): string {
  return origin + path.replace(/;.*/s, "");
}

/** The decoded segments of a percent-encoded path. */
export function namesIn(path: string): string[] {
  return path.split("/").filter(Boolean).map(percentDecode);
}

/** Whether `names` starts with all of `start`. */
export function startsWith(names: readonly string[], start: readonly string[]): boolean {
  return start.every((name, at) => name === names[at]);
}

/** Resolves a `Location` header. Throws for a scheme other than HTTP's, and for a downgrade from https. */
export function resolveRedirect(from: Address, location: string): Address {
  // A header's bytes were read as Latin-1.
  const text = location.replace(
    /[^\x21-\x7e]/g,
    (byte) => `%${byte.charCodeAt(0).toString(16).padStart(2, "0").toUpperCase()}`,
  );
  const [, place = "", query = ""] = /^([^?#]*)(\?[^#]*)?/.exec(text) ?? [];
  const url = URL.canParse(place, from.origin + from.path) ? new URL(place, from.origin + from.path) : undefined;
  if (url?.protocol !== "http:" && url?.protocol !== "https:")
    throw new UrlError("Failed", "the server redirected to something that is not an http: or https: URL");
  // Behind a proxy that terminates TLS, a server redirects to `http:` when it adds a directory's trailing slash.
  const isSlashAdded =
    `${namesIn(url.pathname)}` === `${namesIn(from.path)}` && url.pathname.endsWith("/") && !from.path.endsWith("/");
  const isDowngrade = from.origin.startsWith("https:") && url.protocol === "http:";
  if (isSlashAdded && (url.origin === from.origin || (isDowngrade && url.hostname === new URL(from.origin).hostname)))
    return { ...withSlash(from), query: query || from.query };
  if (isDowngrade) throw new UrlError("Untrusted", `refused a redirect from https down to ${url.origin}`);
  return { origin: url.origin, path: url.pathname, query };
}
