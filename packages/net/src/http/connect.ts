import { encodeName, hasCode, type ProtocolContext, policyOf, SocketReader } from "@urlop/core";
import { connectToProxy, dial, proxyFor } from "../dial.ts";
import { proxyLayer } from "../proxy/layer.ts";
import type { TcpEvent } from "../tcp.ts";
import { TlsSession, tlsLayer } from "../tls/client.ts";
import { tlsOptionsFrom } from "../tls/settings.ts";
import { HttpConnection } from "./connection.ts";
import type { PreparedRequest } from "./exchange.ts";

/** Opens connections to one origin. It remembers the TLS session, and whether the proxy refuses CONNECT. */
export class Connector {
  readonly #url: URL;
  readonly #context: ProtocolContext;
  readonly #isThirdParty: boolean;
  readonly #session = new TlsSession();
  #refusesTunnels = false;

  constructor({ origin, thirdParty }: PreparedRequest, context: ProtocolContext) {
    this.#url = new URL(origin);
    this.#context = context;
    this.#isThirdParty = thirdParty;
  }

  async connect(signal: AbortSignal): Promise<HttpConnection> {
    const { settings, log, notify } = this.#context;
    const isSecure = this.#url.protocol === "https:";
    const [host, port] = [this.#url.hostname, Number(this.#url.port) || (isSecure ? 443 : 80)];
    const onEvent = (event: TcpEvent): void => {
      if (event.type === "hostFound") notify("hostFound");
    };
    const route = { url: this.#url.href, host, port, settings, signal, onEvent, log };
    const reader = new SocketReader();
    if (isSecure) {
      const { pin, cert, key, ...shared } = await tlsOptionsFrom(settings);
      const options = {
        ...shared,
        ...(!this.#isThirdParty && { pin, cert, key }),
        host,
        signal,
        session: this.#session,
      };
      return new HttpConnection(await tlsLayer(await dial(route), options), reader);
    }
    const proxy = proxyFor(settings, host, port);
    // Without a tunnel the proxy would look the host up itself, out of a policy's sight.
    if ((proxy?.kind !== "http" && proxy?.kind !== "https") || policyOf(settings)?.allows)
      return new HttpConnection(await dial({ ...route, onread: reader.onread }), reader);

    // Prefer a tunnel, which a caching proxy cannot answer from its cache. Many proxies allow CONNECT only to port 443.
    if (!this.#refusesTunnels) {
      const socket = await connectToProxy(proxy, route);
      try {
        return new HttpConnection(
          await proxyLayer(socket, { proxy: settings.proxy as string, host, port, signal }),
          reader,
        );
      } catch (error) {
        if (
          signal.aborted ||
          !hasCode(error, "PermissionDenied", "Connection") ||
          /: HTTP\S+ 50[234]/.test(error.message)
        )
          throw error;
        this.#refusesTunnels = true;
      }
    }
    const login = proxy.user && encodeName(`${proxy.user}:${proxy.password ?? ""}`).toString("base64");
    return new HttpConnection(
      await connectToProxy(proxy, route),
      reader,
      login ? { "Proxy-Authorization": `Basic ${login}` } : {},
    );
  }
}
