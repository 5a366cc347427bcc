import type { Socket } from "node:net";
import {
  amendError,
  type LogLevel,
  type ProxyAddress,
  parseProxy,
  policyOf,
  type ResolvedSettings,
  toUrlError,
  UrlError,
} from "@urlop/core";
import { allowedHost, askPolicy } from "./allowed-addresses.ts";
import { isExempt } from "./proxy/exempt.ts";
import { proxyLayer } from "./proxy/layer.ts";
import { connectTcp, connectToAny, hostAndPort, type TcpEvent, type TcpOptions } from "./tcp.ts";
import { tlsLayer } from "./tls/client.ts";
import { tlsOptionsFrom } from "./tls/settings.ts";

/** The options of {@link dial}. */
export interface DialOptions extends Pick<TcpOptions, "host" | "port" | "signal" | "onEvent"> {
  /** A protocol's settings, from which `proxy`, `noProxy`, `tcp.*` and the registry's policy are taken. */
  settings: ResolvedSettings;
  /** The URL that the policy is told of. The default has the protocol's scheme, and this host. */
  url?: string;
  /** The context's `log`, which is told of each address that is tried. */
  log?(level: LogLevel, message: string): void;
  /** As in Node's `net.connect`. A connection through a proxy ignores it, and gives its bytes as a stream. */
  onread?: TcpOptions["onread"];
  /**
   * Called before connecting, if a proxy applies to the host. Return `"direct"` to get a connection to the proxy itself
   * instead of a tunnel. That is for a protocol with its own kind of proxy, such as FTP.
   */
  onProxy?(proxy: ProxyAddress): "direct" | undefined;
}

/** The proxy that the settings give for a host, if any. */
export function proxyFor(
  { proxy, noProxy = "" }: ResolvedSettings,
  host: string,
  port: number,
): ProxyAddress | undefined {
  return proxy && !isExempt(noProxy, host, port) ? parseProxy(proxy) : undefined;
}

/**
 * Connects as the settings say: straight, or through the proxy. A proxy that fails is never bypassed. Under a policy, only
 * addresses that it allows are dialled, or asked of the proxy.
 */
export async function dial(options: DialOptions): Promise<Socket> {
  const { port, settings, signal, onProxy } = options;
  const proxy = proxyFor(settings, options.host, port);
  if (!proxy) return connectIfAllowed(options);
  if (onProxy?.(proxy) === "direct") {
    if (!policyOf(settings)?.allows) return connectToProxy(proxy, options);
    const message = "this kind of proxy looks the host up itself, where the policy cannot check the address";
    throw new UrlError("PermissionDenied", `${message}; use a socks5: or http: proxy`);
  }
  const host = await allowedHost(options);
  return proxyLayer(await connectToProxy(proxy, options), { host, port, signal, proxy: settings.proxy as string });
}

async function connectIfAllowed(options: DialOptions): Promise<Socket> {
  const verdict = await askPolicy(options);
  if (!verdict) return connectTcp(tcpOptionsFrom(options));
  // The addresses that were checked are the ones that are dialled. A second look-up could give others.
  return connectToAny(verdict.allowed, tcpOptionsFrom(options)).catch((error: unknown) => {
    throw (!options.signal?.aborted && verdict.refusal) || error;
  });
}

/** Connects to a proxy, with TLS if it is an `https:` one. It does not open a tunnel. */
export async function connectToProxy({ kind, host, port }: ProxyAddress, options: DialOptions): Promise<Socket> {
  const { settings, signal } = options;
  try {
    const secure = kind === "https" && (await tlsOptionsFrom(settings));
    const url = `${kind}://${hostAndPort(host, port)}/`;
    const socket = await connectIfAllowed({ ...options, host, port, url, onread: undefined });
    // A pin or a client certificate is meant for the host, not for the proxy.
    return secure ? await tlsLayer(socket, { ca: secure.ca, host, signal }) : socket;
  } catch (thrown) {
    const error = toUrlError(thrown);
    throw signal?.aborted ? error : amendError(error, { message: `the proxy failed: ${error.message}` });
  }
}

function tcpOptionsFrom({ host, port, settings, signal, onread, onEvent, log }: DialOptions): TcpOptions {
  return {
    host,
    port,
    onread,
    signal,
    onEvent(event: TcpEvent): void {
      if (event.type !== "hostFound") {
        const address = hostAndPort(event.address, event.port);
        log?.("info", event.type === "attempt" ? `connecting to ${address}` : `${address}: ${event.error.message}`);
      }
      onEvent?.(event);
    },
    family: (Number(settings["tcp.family"]) || undefined) as TcpOptions["family"],
    noDelay: settings["tcp.noDelay"] as boolean | undefined,
    keepAlive: settings["tcp.keepAlive"] as number | undefined,
    localAddress: settings["tcp.localAddress"] as string | undefined,
  };
}
