import { amendError, UrlError } from "../error.ts";
import { toUrlError } from "../to-url-error.ts";
import { parseUrl } from "../url/parse.ts";

const DEFAULT_PORTS = { socks5: 1080, http: 80, https: 443, ftp: 21 };

/** A proxy's URL, taken apart. */
export interface ProxyAddress {
  kind: "socks5" | "http" | "https" | "ftp";
  host: string;
  port: number;
  user?: string;
  password?: string;
}

/** Reads a proxy's URL. A bare `host:port` is an HTTP proxy, as it is for curl. */
export function parseProxy(url: string): ProxyAddress {
  try {
    const { location, password } = parseUrl(url.includes("://") ? url : `http://${url}`);
    const { scheme, host, port, user } = location.origin;
    const kind = (scheme === "socks5h" ? "socks5" : scheme) as ProxyAddress["kind"];
    if (!Object.hasOwn(DEFAULT_PORTS, kind))
      throw new UrlError("InvalidUrl", `${scheme}: is not socks5:, http:, https: or ftp:`);
    if (!host) throw new UrlError("InvalidUrl", "the host is missing");
    return { kind, host, port: port ?? DEFAULT_PORTS[kind], user, password };
  } catch (thrown) {
    const error = toUrlError(thrown);
    throw amendError(error, { message: `the proxy setting: ${error.message}` });
  }
}
