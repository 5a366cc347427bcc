import { encodeName, hasCode, type ProtocolContext } from "@urlop/core";
import { dial, proxyFor, reachProxy } from "../dial.ts";
import { Inflow } from "../inflow.ts";
import { proxyLayer } from "../proxy/layer.ts";
import { hostAndPort, type TcpEvent } from "../tcp.ts";
import { TlsSession, tlsLayer } from "../tls/client.ts";
import { tlsOptionsFrom } from "../tls/settings.ts";
import { Line } from "./line.ts";

/** Makes the connections to one origin, and keeps what the last one taught. */
export class Connector {
  readonly #url: URL;
  readonly #context: ProtocolContext;
  readonly #isHome: boolean;
  readonly #session = new TlsSession();
  #refusesTunnels = false;

  /** A pin and a client certificate are used only with the host that they were given for, which `isHome` says. */
  constructor(origin: string, context: ProtocolContext, isHome: boolean) {
    this.#url = new URL(origin);
    this.#context = context;
    this.#isHome = isHome;
  }

  async connect(signal: AbortSignal): Promise<Line> {
    const { settings, log, notify } = this.#context;
    const isSecure = this.#url.protocol === "https:";
    const [host, port] = [this.#url.hostname, Number(this.#url.port) || (isSecure ? 443 : 80)];
    const onEvent = (event: TcpEvent): void => {
      if (event.type === "hostFound") notify("hostFound");
      else if (event.type === "attempt") log("info", `connecting to ${hostAndPort(event.address, event.port)}`);
    };
    const route = { host, port, settings, signal, onEvent };
    const inflow = new Inflow();
    if (isSecure) {
      const { pin, cert, key, ...common } = await tlsOptionsFrom(settings);
      const options = { ...common, ...(this.#isHome && { pin, cert, key }), host, signal, session: this.#session };
      return new Line(await tlsLayer(await dial(route), options), inflow);
    }
    const proxy = proxyFor(settings, host, port);
    if (proxy?.kind !== "http" && proxy?.kind !== "https")
      return new Line(await dial({ ...route, onread: inflow.onread }), inflow);

    // A tunnel keeps a cache from answering for the host, but many proxies allow one only to port 443.
    if (!this.#refusesTunnels) {
      const socket = await reachProxy(proxy, route);
      try {
        return new Line(await proxyLayer(socket, { proxy: settings.proxy as string, host, port, signal }), inflow);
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
    return new Line(await reachProxy(proxy, route), inflow, login ? { "Proxy-Authorization": `Basic ${login}` } : {});
  }
}
