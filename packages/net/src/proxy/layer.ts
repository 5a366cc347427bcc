import type { Duplex } from "node:stream";
import { parseProxy, toUrlError, UrlError } from "@urlop/core";
import { unlessStopped } from "../stopping.ts";
import { bareHost } from "../tcp.ts";
import { httpHandshake } from "./http-connect.ts";
import { socks5Handshake } from "./socks5.ts";

/** The options of {@link proxyLayer}. */
export interface ProxyOptions {
  /** The `socks5:`, `http:` or `https:` URL of the proxy that the stream is connected to. It may hold a login. */
  proxy: string;
  /** Where the tunnel is to lead. A name is resolved by the proxy. */
  host: string;
  port: number;
  signal?: AbortSignal;
}

/** Turns a stream to a proxy into a tunnel through it, and gives the same stream back. A failure destroys it. */
export async function proxyLayer<Stream extends Duplex>(stream: Stream, options: ProxyOptions): Promise<Stream> {
  stream.on("error", () => {});
  try {
    const proxy = parseProxy(options.proxy);
    const host = bareHost(options.host);
    if (proxy.kind === "ftp")
      throw new UrlError("Unsupported", "an FTP proxy carries only FTP; use a socks5: or http: proxy");
    if (!/^[\w.:~-]+$/.test(host) || !Number.isInteger(options.port) || options.port < 1 || options.port > 65535) {
      throw new UrlError("InvalidUrl", "a tunnel needs a host name or address in ASCII, and a port from 1 to 65535");
    }
    const handshake = proxy.kind === "socks5" ? socks5Handshake : httpHandshake;
    await unlessStopped(handshake(stream, proxy, host, options.port), options.signal);
    return stream;
  } catch (error) {
    stream.destroy();
    throw toUrlError(error);
  }
}
