import { finished } from "node:stream/promises";
import { type ResolvedSettings, UrlError, within } from "@urlop/core";
import { dial, hostAndPort, proxyFor, type TcpEvent, tlsLayer } from "@urlop/net";
import { loadCharset } from "../charset.ts";
import { ftpOptionsFrom } from "../options.ts";
import { wordsOf } from "../refusal.ts";
import { type FtpReply, isDone } from "../reply.ts";
import { Control, type ControlListener } from "./control.ts";
import type { Habits } from "./habits.ts";
import { type Job, noTlsThroughProxy, Session, tlsFor } from "./session.ts";

/** How long the server gets to answer QUIT and hang up. */
const QUIT_WAIT_MS = 500;

export interface ConnectOptions extends ControlListener {
  host: string;
  port: number;
  /** TLS from the first byte, as `ftps:` has it. */
  implicitTls: boolean;
  settings: ResolvedSettings;
  habits: Habits;
  onHostFound(): void;
}

/** Connects, and waits for the greeting. */
export async function connect(to: ConnectOptions, job: Job): Promise<{ session: Session; greeting: FtpReply }> {
  const { host, port, settings, habits, log } = to;
  const { signal } = job;
  const options = ftpOptionsFrom(settings);
  const charset = await loadCharset(options.encoding);
  const proxy = proxyFor(settings, host, port);
  const ftpProxy = proxy?.kind === "ftp" ? proxy : undefined;
  if (ftpProxy && to.implicitTls) throw noTlsThroughProxy();
  const tls = to.implicitTls ? await tlsFor(settings, host) : undefined;

  const isTunnelled = proxy !== undefined && !ftpProxy;
  // Data connections take the same way as this one, whatever `noProxy` says of their address or port.
  const dataSettings = { ...settings, noProxy: "", proxy: isTunnelled ? settings.proxy : "" };
  const onEvent = (event: TcpEvent): void => {
    if (event.type === "hostFound") to.onHostFound();
    else if (event.type === "attempt") log("info", `connecting to ${hostAndPort(event.address, event.port)}`);
    else log("info", `${hostAndPort(event.address, event.port)}: ${event.error.message}`);
  };
  const plain = await dial({
    host: ftpProxy?.host ?? host,
    port: ftpProxy?.port ?? port,
    settings: dataSettings,
    signal,
    onEvent,
  });
  const dataHost = isTunnelled ? host : (plain.remoteAddress ?? host);
  const socket = tls ? await tlsLayer(plain, { ...tls, signal }) : plain;

  const control = new Control(socket, charset, options.lenientReplies, to);
  const route = { host, port, dataHost, dataSettings, isTunnelled, ftpProxy };
  const session = new Session({ control, route, settings, options, charset, habits, log }, job);
  try {
    const greeted = control.exchange().final;
    if (tls) session.noteTls(tls);
    const greeting = await session.wait(greeted);
    if (!isDone(greeting)) {
      throw new UrlError("Connection", "the server turned the connection away", {
        detail: wordsOf(greeting),
        temporary: greeting.code < 500,
      });
    }
    // Through an FTP proxy, what answers is the proxy, with ways of its own.
    if (!ftpProxy) habits.recognise(greeting.text);
    return { session, greeting };
  } catch (error) {
    control.destroy();
    throw error;
  }
}

/** Says goodbye if the connection is free, and closes it. It never rejects. */
export async function disconnect({ control, spare }: Session): Promise<void> {
  spare?.drop();
  try {
    if (control.failure || control.isBusy) return;
    const gone = control.exchange("QUIT").final.then(() => finished(control.socket.end()));
    await within(gone, QUIT_WAIT_MS);
  } catch {
    // Many servers hang up, or reset, without a word.
  } finally {
    control.destroy();
  }
}
