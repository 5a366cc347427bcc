import { addAbortListener } from "node:events";
import type { Socket } from "node:net";
import { dial } from "urlop/net";
import { amendError, hasCode, policyOf, SocketReader, toUrlError, UrlError } from "urlop/plugin";
import { refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { type DataAddress, parsePassiveReply } from "./address.ts";
import type { Session } from "./session.ts";

/**
 * How long to wait for an EPSV port until one has worked. A firewall that knows only PASV drops the connection
 * silently.
 */
const EPSV_TRIAL_MS = 4000;

/** The passive commands to try, in order. EPSV is left out if it is switched off or known to fail. */
export function passiveVerbs({ options, profile }: Session): string[] {
  return options.epsv && !profile.unsupported.has("EPSV") ? ["EPSV", "PASV"] : ["PASV"];
}

/** Where to reach a server's data port, along with the address that it announced. */
type PassiveAddress = Required<DataAddress> & { announced?: string };

/** A data connection. If it has a `reader`, incoming data must be read from that, and not from the socket. */
export interface DataConnection {
  socket: Socket;
  reader?: SocketReader;
}

/** Whether the registry's policy refused a data connection. Unlike the server's refusals, that has no `detail`. */
export function isPolicyRefusal({ settings }: Session, error: unknown): boolean {
  return policyOf(settings) !== undefined && hasCode(error, "PermissionDenied") && !error.detail;
}

/** Asks the server to listen. */
export async function askPassive(session: Session, verb: string): Promise<PassiveAddress> {
  return addressIn(session, verb, await session.send(verb));
}

/** The address to dial, from a reply to EPSV or PASV. It throws if the reply is a refusal. */
export function addressIn(session: Session, verb: string, reply: FtpReply): PassiveAddress {
  const address = isSuccess(reply) ? parsePassiveReply(reply) : undefined;
  if (!address) throw refusal(reply, verb);
  // A server behind NAT announces its private address, and a hostile one any address, so by default only the port is
  // used.
  const isTrusted = session.options.trustPasvAddress && address.host !== "0.0.0.0";
  return { host: (isTrusted && address.host) || session.route.dataHost, port: address.port, announced: address.host };
}

/** Makes a data connection to the server. */
export async function connectPassive(session: Session, signal: AbortSignal): Promise<DataConnection> {
  const { profile } = session;
  let failure: UrlError | undefined;
  for (const verb of passiveVerbs(session)) {
    try {
      const connection = await connectTo(session, verb, await askPassive(session, verb), signal);
      if (failure && !profile.confirmed.has("EPSV port")) profile.unsupported.add("EPSV");
      profile.confirmed.add(`${verb} port`);
      return connection;
    } catch (thrown) {
      // Some firewalls cut the control connection at EPSV. The next connection then goes by PASV, which needs IPv4.
      const isCut = verb === "EPSV" && session.controlConnection.failure && !profile.confirmed.has("EPSV port");
      if (isCut && !session.route.dataHost.includes(":")) profile.unsupported.add("EPSV");
      if (signal.aborted || session.controlConnection.failure || isPolicyRefusal(session, thrown)) throw thrown;
      const error = toUrlError(thrown);
      // Keep EPSV's error if the server merely refuses PASV, as it does over IPv6.
      if (!failure || !error.detail) failure = error;
      session.log("info", `${verb} failed: ${error.message}`);
    }
  }
  throw failure;
}

/** Dials the port that `verb` gave. */
export async function connectTo(
  session: Session,
  verb: string,
  { host, port, announced }: PassiveAddress,
  signal: AbortSignal,
): Promise<DataConnection> {
  const { profile, settings, route, isSecure } = session;
  // A SocketReader takes over the socket's input, which a proxy's handshake, an orderly abort and the ASCII layer all
  // need.
  const needsStream = route.isTunnelled || session.controls.keepsSession || session.options.type === "ascii";
  const reader = needsStream ? undefined : new SocketReader();
  // Time out before the request does, so that the error can name the data connection.
  const usual = settings.timeout / 2;
  const isOnTrial = verb === "EPSV" && !profile.confirmed.has("EPSV port");
  const limit = isOnTrial ? Math.min(usual || EPSV_TRIAL_MS, EPSV_TRIAL_MS) : usual;
  const dialling = new AbortController();
  const timer = limit
    ? setTimeout(() => dialling.abort(new UrlError("Timeout", "no answer", { temporary: true })), limit)
    : undefined;
  const listener = addAbortListener(signal, () => dialling.abort(signal.reason));
  try {
    // A connection that is opened before PROT has been answered may yet get TLS, whose bytes must not go to the reader.
    const onread = isSecure ? undefined : reader?.onread;
    // The server's own data port goes by the server's URL, so that a policy which names hosts allows it.
    const url = host === route.dataHost ? policyOf(settings)?.url : undefined;
    const socket = await dial({ host, port, url, onread, settings: route.dataSettings, signal: dialling.signal });
    return { socket, reader };
  } catch (thrown) {
    if (signal.aborted || isPolicyRefusal(session, thrown)) throw thrown;
    const error = toUrlError(thrown);
    const reason = dialling.signal.aborted ? `no answer from ${host} port ${port}` : error.message;
    const hint =
      announced && announced !== host
        ? `the server named ${announced}, which the setting ftp.trustPasvAddress=true would use`
        : "a firewall may be in the way, and the setting ftp.mode=active turns the connection round";
    // If no data connection has ever worked, the network's configuration is at fault, and a retry will not help.
    const temporary = error.temporary && profile.confirmed.has("data");
    throw amendError(error, { message: `the data connection failed: ${reason}; ${hint}`, temporary });
  } finally {
    clearTimeout(timer);
    listener[Symbol.dispose]();
  }
}
