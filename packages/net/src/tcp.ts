import dns from "node:dns/promises";
import { isIP, type OnReadOpts, type Socket } from "node:net";
import { amendError, toUrlError, type UrlError } from "@urlop/core";
import { raceAddresses } from "./race-addresses.ts";
import { abortError, unlessStopped } from "./stopping.ts";

/** A step on the way to a connection. There is one `attempt` for each address that is tried. */
export type TcpEvent =
  | { type: "hostFound"; addresses: string[] }
  | { type: "attempt"; address: string; port: number }
  | { type: "attemptFailed"; address: string; port: number; error: UrlError };

/** The options of {@link connectTcp}. */
export interface TcpOptions {
  /** A name or an address. IPv6 may be in brackets. */
  host: string;
  port: number;
  /** Use only IPv4 or only IPv6. */
  family?: 4 | 6;
  /** Send small writes at once. The default is `true`. */
  noDelay?: boolean;
  /** Milliseconds of silence before keep-alive probes start; 0 is never. The default is 30,000. */
  keepAlive?: number;
  /** The address to connect from. */
  localAddress?: string;
  /** Gives up the attempt. It has no effect once connected. */
  signal?: AbortSignal;
  onEvent?(event: TcpEvent): void;
  /** As in Node's `net.connect`: the bytes that arrive go to this, and not into the stream. */
  onread?: OnReadOpts;
}

/** A host as it is dialled, without the brackets that IPv6 has in a URL. */
export function bareHost(host: string): string {
  return host.replace(/^\[(.*)\]$/, "$1");
}

/** `host:port`, with brackets where it needs them. */
export function hostAndPort(host: string, port: number): string {
  return host.includes(":") ? `[${bareHost(host)}]:${port}` : `${host}:${port}`;
}

/** Resolves a host, and connects to the first of its addresses that answers. */
export async function connectTcp(options: TcpOptions): Promise<Socket> {
  return connectToAny(await lookUp(options), options);
}

/** Connects to the first of a host's addresses that answers. */
export function connectToAny(addresses: string[], options: TcpOptions): Promise<Socket> {
  return namingHost(options, () => {
    options.onEvent?.({ type: "hostFound", addresses });
    return raceAddresses(addresses, options);
  });
}

/** A host's addresses, of the family that the options allow. */
export function lookUp(options: TcpOptions): Promise<string[]> {
  const { signal, localAddress } = options;
  const host = bareHost(options.host);
  return namingHost(options, async () => {
    // Avoid isIP(""): any text that is not IPv4 makes it compile its IPv6 pattern, which takes about 10 ms.
    const family = options.family || (localAddress ? isIP(localAddress) : 0);
    if (family && isIP(host) && isIP(host) !== family) throw new Error(`it is not an IPv${family} address`);
    const found = isIP(host)
      ? [{ address: host }]
      : await unlessStopped(dns.lookup(host, { all: true, family }), signal);
    return [...new Set(found.map(({ address }) => address))];
  });
}

async function namingHost<T>({ host, port, signal }: TcpOptions, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    if (signal?.aborted) throw abortError(signal);
    const error = toUrlError(thrown);
    throw amendError(error, { message: `cannot connect to ${hostAndPort(host, port)}: ${error.message}` });
  }
}
