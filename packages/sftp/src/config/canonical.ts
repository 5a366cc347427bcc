import dns from "node:dns/promises";
import { isIP, isIPv6 } from "node:net";
import { UrlError } from "urlop/plugin";
import { type Hop, optionOf } from "./hop.ts";
import { isNone } from "./keywords.ts";
import { fitsHostList } from "./patterns.ts";

const MAX_CNAMES = 16;
/** An IPv4 address in any form that inet_aton(3) takes, such as `127.1`. */
const NUMERIC = /^(?:0x[\da-f]+|\d+)(?:\.(?:0x[\da-f]+|\d+)){0,3}$/i;

/** The name to connect to: an address in its usual form, or a name in lower case and as `CanonicalizeHostname` makes it. */
export async function canonicalHost(hop: Hop): Promise<string> {
  const host = usualForm(hop.host);
  const mode = optionOf(hop, "canonicalizehostname") ?? "no";
  if (isIP(host) || mode === "no" || (mode === "yes" && !isDirect(hop))) return host;
  const isAnchored = host.endsWith(".");
  if (!isAnchored && host.split(".").length - 1 > Number(optionOf(hop, "canonicalizemaxdots") ?? 1))
    return followCname(host, hop);
  const names = isAnchored ? [host.slice(0, -1)] : listOf(hop, "canonicaldomains").map((domain) => `${host}.${domain}`);
  // The last dot keeps the resolver from trying its own search domains.
  for (const name of names) if ((await addressesOf(`${name}.`, hop)).length > 0) return followCname(name, hop);
  if (optionOf(hop, "canonicalizefallbacklocal") === "no")
    throw new UrlError("HostNotFound", `${host} is in none of the ssh config's CanonicalDomains`);
  return followCname(host, hop);
}

/** Whether the config reaches a hop with no jump host and no `ProxyCommand`. */
export function isDirect(hop: Hop): boolean {
  return hop.jumpHost === undefined && isNone(optionOf(hop, "proxycommand") ?? "none");
}

/** The addresses of a name, in the hop's `AddressFamily`. A name that cannot be resolved has none. */
export async function addressesOf(name: string, hop: Hop): Promise<string[]> {
  const family = { inet: 4, inet6: 6 }[optionOf(hop, "addressfamily")?.toLowerCase() ?? ""];
  const found = await dns.lookup(name, { all: true, family }).catch(() => []);
  return found.map(({ address }) => address);
}

function usualForm(host: string): string {
  if (NUMERIC.test(host) && URL.canParse(`http://${host}`)) return new URL(`http://${host}`).hostname;
  if (!isIPv6(host)) return host.toLowerCase();
  // `URL` would put a dotted IPv4 part into hexadecimal, which OpenSSH does not.
  return host.replace(/^[\da-f:]+(?=%|$)/i, (address) => new URL(`http://[${address}]`).hostname.slice(1, -1));
}

function listOf(hop: Hop, keyword: string): string[] {
  const values = (hop.options.get(keyword) ?? []).filter((value) => !isNone(value));
  return values.map((value) => value.toLowerCase().replace(/\.$/, ""));
}

/** The end of a name's chain of CNAME records, if `CanonicalizePermittedCNAMEs` allows that, and otherwise the name. */
async function followCname(name: string, hop: Hop): Promise<string> {
  const rules = listOf(hop, "canonicalizepermittedcnames")
    .map((rule) => (rule === "*" ? ["*", "*"] : rule.split(":")))
    .filter(([from = ""]) => fitsHostList(name, from));
  let end = name;
  for (let count = 0; rules.length > 0 && count < MAX_CNAMES; count++) {
    const [next] = await dns.resolveCname(end).catch(({ code }: NodeJS.ErrnoException) => {
      if (code === "ENODATA" || code === "ENOTFOUND") return [];
      const message = `cannot look up the CNAME of ${end}, as CanonicalizePermittedCNAMEs asks (${code})`;
      throw new UrlError("HostNotFound", message, { temporary: true });
    });
    if (!next) break;
    end = next.toLowerCase();
  }
  return rules.some(([, to = ""]) => fitsHostList(end, to)) ? end : name;
}
