import { isIPv4 } from "node:net";
import { policyOf, type ResolvedSettings, UrlError } from "@urlop/core";
import { unlessStopped } from "./stopping.ts";
import { bareHost, hostAndPort, lookUp } from "./tcp.ts";

/** A connection that is about to be made. */
export interface Target {
  /** A name or an address. IPv6 may be in brackets. */
  host: string;
  port: number;
  /** A protocol's settings. They carry its registry's policy. */
  settings: ResolvedSettings;
  /** The URL that the policy is told of. The default has the protocol's scheme, and this host. */
  url?: string;
  signal?: AbortSignal;
}

/** What a policy made of a host's addresses. */
export interface Verdict {
  allowed: [string, ...string[]];
  /** The error to give if none of them answers. It is set if the policy refused others. */
  refusal?: UrlError;
}

/** Linux takes the unspecified address for the loopback one. */
const LOOPBACK_FOR: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

/** One spelling for each place, so that `::ffff:7f00:1` cannot pass a test for `127.`. */
function canonical(address: string): string {
  const [bare = "", zone] = address.split("%");
  const short = isIPv4(bare) ? bare : bareHost(new URL(`http://[${bare}]`).hostname);
  const mapped = /^::ffff:(\w+):(\w+)$/.exec(short)?.slice(1);
  const halves = mapped?.map((group) => Number.parseInt(group, 16));
  const plain = halves?.flatMap((half) => [half >> 8, half & 255]).join(".") ?? short;
  return LOOPBACK_FOR[plain] ?? (zone && !mapped ? `${plain}%${zone}` : plain);
}

/** Looks a host up, and asks the policy about each address. It gives nothing where no policy has an `allow`. */
export async function askPolicy({ host, port, settings, url, signal }: Target): Promise<Verdict | undefined> {
  const policy = policyOf(settings);
  if (!policy?.allows) return undefined;
  const own = new URL(policy.url);
  const isOwn = bareHost(own.hostname) === bareHost(host).toLowerCase() && (Number(own.port) || port) === port;
  const shownUrl = url ?? (isOwn ? policy.url : `${own.protocol}//${hostAndPort(host, port)}/`);
  const found = await lookUp({ host, port, signal, family: Number(settings["tcp.family"]) as 4 | 6 });
  const addresses = [...new Set(found.map(canonical))];
  const kept: string[] = [];
  for (const address of addresses) {
    const asked = policy.allows({ url: shownUrl, address: address.replace(/%.*/, ""), port });
    if (await unlessStopped(asked, signal)) kept.push(address);
  }
  // The address is left out: it would tell a tenant what the names of an inner network stand for.
  const message = `the policy does not allow a connection to ${hostAndPort(host, port)}`;
  const refusal = kept.length < addresses.length ? new UrlError("PermissionDenied", message) : undefined;
  if (kept.length === 0) throw refusal;
  return { allowed: kept as Verdict["allowed"], refusal };
}

/**
 * For a connection that another machine makes on our behalf, as a jump host does: the host to ask it for. Under a policy
 * that is an address which the policy allows, since the other machine could resolve a name differently.
 */
export async function allowedHost(target: Target): Promise<string> {
  return (await askPolicy(target))?.allowed[0] ?? target.host;
}
