import type { Socket } from "node:net";
import { amend, type ResolvedSettings, toUrlError } from "@urlop/core";
import { isExempt, type ProxyAddress, parseProxy } from "./proxy/address.ts";
import { proxyLayer } from "./proxy/layer.ts";
import { connectTcp, type TcpOptions } from "./tcp.ts";
import { tlsLayer } from "./tls/client.ts";
import { tlsOptionsFrom } from "./tls/settings.ts";

/** The options of {@link dial}. */
export interface DialOptions extends Pick<TcpOptions, "host" | "port" | "signal" | "onEvent"> {
  /** A protocol's settings, from which `proxy`, `noProxy` and `tcp.*` are taken. */
  settings: ResolvedSettings;
  /** @internal A connection through a proxy ignores it, and gives its bytes as a stream. */
  onread?: TcpOptions["onread"];
}

/** The proxy that the settings give for a host, if any. */
export function proxyFor(
  { proxy, noProxy = "" }: ResolvedSettings,
  host: string,
  port: number,
): ProxyAddress | undefined {
  return proxy && !isExempt(noProxy, host, port) ? parseProxy(proxy) : undefined;
}

/** Connects as the settings say: straight, or through the proxy. A proxy that fails is never bypassed. */
export async function dial(options: DialOptions): Promise<Socket> {
  const { onread, ...route } = options;
  const { settings, ...target } = route;
  const proxy = proxyFor(settings, target.host, target.port);
  if (!proxy) return connectTcp({ ...tcpOptionsFrom(settings), ...target, onread });
  return proxyLayer(await reachProxy(proxy, route), { ...target, proxy: settings.proxy as string });
}

/** Connects to a proxy, and asks nothing of it yet. */
export async function reachProxy(
  { kind, host, port }: ProxyAddress,
  { settings, signal, onEvent }: DialOptions,
): Promise<Socket> {
  try {
    const secure = kind === "https" && (await tlsOptionsFrom(settings));
    const socket = await connectTcp({ ...tcpOptionsFrom(settings), host, port, signal, onEvent });
    // A pin or a client certificate is meant for the host, not for the proxy.
    return secure ? await tlsLayer(socket, { ca: secure.ca, host, signal }) : socket;
  } catch (thrown) {
    const error = toUrlError(thrown);
    throw signal?.aborted ? error : amend(error, { message: `the proxy failed: ${error.message}` });
  }
}

function tcpOptionsFrom(settings: ResolvedSettings): Partial<TcpOptions> {
  return {
    family: (Number(settings["tcp.family"]) || undefined) as TcpOptions["family"],
    noDelay: settings["tcp.noDelay"] as boolean | undefined,
    keepAlive: settings["tcp.keepAlive"] as number | undefined,
    localAddress: settings["tcp.localAddress"] as string | undefined,
  };
}
