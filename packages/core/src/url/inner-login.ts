import type { Link } from "../protocol/index.ts";
import { Location } from "./location.ts";
import type { ParsedUrl } from "./parse.ts";

/** A URL and those inside it, from the outermost to the innermost. */
export function levelsOf(url: ParsedUrl): ParsedUrl[] {
  return url.inner ? [url, ...levelsOf(url.inner)] : [url];
}

/**
 * Gives a URL that a plugin has derived from `inner` the secrets that the plugin was not shown: the password, a user
 * that may be a token, and a web query. Only a URL with the same scheme, host, port and user gets them.
 */
export function withInnerLogin(url: ParsedUrl, inner: ParsedUrl): ParsedUrl {
  const { origin, path, site } = url.location;
  if (url.inner) {
    const completed = withInnerLogin(url.inner, inner);
    return { ...url, inner: completed, location: new Location({ ...origin, inner: completed.location }, path) };
  }
  const known = levelsOf(inner).at(-1) as ParsedUrl;
  if (site !== known.location.site || url.password !== undefined || origin.hidesUser) return url;
  const link = origin.link && linkFor(origin.link, known.location.origin.link);
  return { ...url, password: known.password, location: new Location({ ...known.location.origin, link }, path) };
}

/** At and below INNER's path its own link is used, since a signature may depend on the path as it was typed. */
function linkFor(own: Link, known: Link | undefined): Link {
  if (own.query || !known) return own;
  return `${own.path}/`.startsWith(`${known.path}/`) ? known : { ...own, query: known.query };
}
