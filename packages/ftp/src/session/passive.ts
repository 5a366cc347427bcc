import { addAbortListener } from "node:events";
import type { Socket } from "node:net";
import { dial } from "urlop/net";
import { amendError, hasCode, policyOf, SocketReader, toUrlError, UrlError } from "urlop/plugin";
import { refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { type DataAddress, parsePassiveReply } from "./address.ts";
import type { Command, Session } from "./session.ts";
import { withTlsAdvice } from "./wrong-scheme.ts";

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

/** Makes a data connection to the server, for the transfer that `command` will start. */
export async function connectPassive(session: Session, command: Command, signal: AbortSignal): Promise<DataConnection> {
  const { profile } = session;
  const announce = (): Promise<FtpReply | undefined> => session.sendOptional("PRET", command.join(" ").trimEnd());
  const announced = profile.needsPret ? await announce() : undefined;
  try {
    return await connectByAny(session, signal);
  } catch (error) {
    if (!(error instanceof UrlError && error.detail) || session.controlConnection.failure) throw error;
    // PRET is where such a server says that the file is missing.
    if (announced && !isSuccess(announced)) throw refusal(announced, ...command);
    if (profile.confirmed.has("data")) throw amendError(error, { code: "Connection" });
    // EPSV may only have been slow, and a server may demand PRET without listing it.
    const reply = profile.needsPret ? undefined : await announce();
    if (reply && (isSuccess(reply) || /\bPRET\b/i.test(error.detail))) profile.needsPret = true;
    else if (!profile.unanswered.insistOn("EPSV")) throw passiveRefused(session, error);
    return connectPassive(session, command, signal);
  }
}

/** The code must not be one that speaks of the file, since the server has not been asked for it yet. */
function passiveRefused(session: Session, error: UrlError): UrlError {
  const refused = amendError(error, { code: "Connection", message: "the server refused passive mode" });
  const advised = withTlsAdvice(session, refused);
  if (advised !== refused) return advised;
  const way = session.options.epsv ? "" : "leave out ftp.epsv, or ";
  return amendError(refused, { message: `${refused.message}; ${way}use the setting ftp.mode=active` });
}

async function connectByAny(session: Session, signal: AbortSignal): Promise<DataConnection> {
  const { profile } = session;
  let failure: UrlError | undefined;
  for (const verb of passiveVerbs(session)) {
    try {
      const connection = await connectTo(session, verb, await askPassive(session, verb), signal);
      if (failure && !profile.confirmed.has("EPSV port")) profile.unsupported.add("EPSV");
      profile.confirmed.add(`${verb} port`);
      return connection;
    } catch (thrown) {
      if (signal.aborted || session.controlConnection.failure || isPolicyRefusal(session, thrown)) throw thrown;
      const error = toUrlError(thrown);
      // Keep EPSV's error if its port was dead and the server merely refuses PASV, as it does over IPv6.
      if (!failure || !error.detail || (failure.detail && !failure.temporary)) failure = error;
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
