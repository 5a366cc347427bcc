import { finished } from "node:stream/promises";
import { dial, type TcpEvent, tlsLayer } from "urlop/net";
import { type ResolvedSettings, UrlError, withTimeout } from "urlop/plugin";
import { loadCharset } from "../charset.ts";
import { ftpOptionsFrom } from "../options.ts";
import { replyDetail } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { ControlConnection, type ControlListener } from "./control-connection.ts";
import type { ServerProfile } from "./server-profile.ts";
import { type RequestControls, Session } from "./session.ts";
import { noTlsThroughProxy, tlsFor } from "./tls-options.ts";
import { unlessImplicit, withExplicitAdvice } from "./wrong-scheme.ts";

/** How long the server gets to answer QUIT and hang up. */
const QUIT_WAIT_MS = 500;

export interface ConnectOptions extends ControlListener {
  host: string;
  port: number;
  /** TLS from the first byte, as `ftps:` has it. */
  implicitTls: boolean;
  settings: ResolvedSettings;
  profile: ServerProfile;
  /** A session whose connection has ended, to go on with the new one. */
  previous?: Session;
  onHostFound(): void;
}

/** Connects, and waits for the greeting. */
export async function connect(
  to: ConnectOptions,
  controls: RequestControls,
): Promise<{ session: Session; greeting: FtpReply }> {
  const { host, port, settings, profile, log } = to;
  const { signal } = controls;
  const options = ftpOptionsFrom(settings);
  const charset = await loadCharset(options.encoding);
  const tls = to.implicitTls ? await tlsFor(settings, host) : undefined;

  const advise = (error: unknown): Promise<never> => Promise.reject(tls ? withExplicitAdvice(error, port) : error);
  let ftpProxy: Session["route"]["ftpProxy"];
  let isTunnelled = false;
  const tcpSocket = await dial({
    host,
    port,
    settings,
    signal,
    log,
    onEvent: ({ type }: TcpEvent) => type === "hostFound" && to.onHostFound(),
    onProxy(proxy) {
      isTunnelled = proxy.kind !== "ftp";
      if (isTunnelled) return undefined;
      if (to.implicitTls) throw noTlsThroughProxy();
      ftpProxy = proxy;
      return "direct";
    },
  }).catch(advise);
  // Data connections take the control connection's route, whatever `noProxy` says of their address or port.
  const dataSettings = { ...settings, noProxy: "", proxy: isTunnelled ? settings.proxy : "" };
  const dataHost = isTunnelled ? host : (tcpSocket.remoteAddress ?? host);
  const socket = tls ? await tlsLayer(tcpSocket, { ...tls, signal }).catch(advise) : tcpSocket;

  const controlConnection = new ControlConnection(socket, charset, options.lenientReplies, to);
  const route = { host, port, dataHost, dataSettings, isTunnelled, ftpProxy };
  const session =
    to.previous?.restartOn(controlConnection, route) ??
    new Session({ controlConnection, route, settings, options, charset, profile, log }, controls);
  session.controls = controls;
  try {
    const greeted = controlConnection.exchange().final;
    if (tls) session.recordTls(tls);
    const greeting = await unlessImplicit(session, session.wait(greeted));
    if (!isSuccess(greeting)) {
      throw new UrlError("Connection", "the server turned the connection away", {
        detail: replyDetail(greeting),
        temporary: greeting.code < 500,
      });
    }
    // Through an FTP proxy the greeting is the proxy's, and does not identify the server.
    if (!ftpProxy) profile.detectSoftware(greeting.text);
    return { session, greeting };
  } catch (error) {
    controlConnection.destroy();
    throw error;
  }
}

/** Sends QUIT if no reply is pending, and closes the connection. It never rejects. */
export async function disconnect({ controlConnection, preopened }: Session): Promise<void> {
  preopened?.drop();
  try {
    if (controlConnection.failure || controlConnection.isBusy) return;
    const closed = controlConnection.exchange("QUIT").final.then(() => finished(controlConnection.socket.end()));
    await withTimeout(closed, QUIT_WAIT_MS);
  } catch {
    // Many servers close or reset the connection without replying to QUIT.
  } finally {
    controlConnection.destroy();
  }
}
