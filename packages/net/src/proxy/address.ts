import { BlockList, isIP } from "node:net";
import { amend, parseUrl, toUrlError, UrlError } from "@urlop/core";
import { bareHost } from "../tcp.ts";

const DEFAULT_PORTS = { socks5: 1080, http: 80, https: 443, ftp: 21 };

/** A proxy's URL, taken apart. */
export interface ProxyAddress {
  kind: keyof typeof DEFAULT_PORTS;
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
    throw amend(error, { message: `the proxy setting: ${error.message}` });
  }
}

/** Whether a list in the form of `NO_PROXY` names the host: `*`, a domain and all below it, an address or a CIDR block. */
export function isExempt(list: string, host: string, port: number): boolean {
  const name = bareHost(host).toLowerCase().replace(/\.$/, "");
  return list
    .toLowerCase()
    .split(/[\s,]+/)
    .some((entry) => {
      const [, pattern = entry, onlyPort] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
      if (pattern === "" || (onlyPort && Number(onlyPort) !== port)) return false;
      if (pattern === "*") return true;
      if (isIP(name)) return isWithin(name, bareHost(pattern));
      return `.${name}`.endsWith(`.${pattern.replace(/^\*?\.|\.$/g, "")}`);
    });
}

function isWithin(address: string, block: string): boolean {
  const [base = "", bits] = block.split("/");
  const [family, width] = isIP(address) === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const prefix = Number(bits ?? width);
  if (isIP(base) !== isIP(address) || !/^\d+$/.test(bits ?? "0") || prefix > width) return false;
  const list = new BlockList();
  list.addSubnet(base, prefix, family);
  return list.check(address, family);
}
