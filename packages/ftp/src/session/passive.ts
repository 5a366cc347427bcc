import type { Socket } from "node:net";
import { amend, toUrlError, type UrlError, Watchdog } from "@urlop/core";
import { dial, Inflow } from "@urlop/net";
import { refusal } from "../refusal.ts";
import { type FtpReply, isDone } from "../reply.ts";
import { type DataAddress, parsePassiveReply } from "./address.ts";
import type { Session } from "./session.ts";

/** How long an EPSV port that has never worked gets to answer. A firewall that knows only PASV drops it in silence. */
const EPSV_TRIAL_MS = 4000;

/** EPSV, then PASV, less what is switched off or known to fail. */
export function passiveVerbs({ options, habits }: Session): string[] {
  return options.epsv && !habits.lacks.has("EPSV") ? ["EPSV", "PASV"] : ["PASV"];
}

/** Where to reach a server's data port, along with the address that it announced. */
type PassiveAddress = Required<DataAddress> & { announced?: string };

/** A data connection. With an `inflow`, what it receives is read from that, and not from the socket. */
export interface DataLine {
  socket: Socket;
  inflow?: Inflow;
}

/** Asks the server to listen. */
export async function askPassive(session: Session, verb: string): Promise<PassiveAddress> {
  return addressIn(session, verb, await session.send(verb));
}

export function addressIn(session: Session, verb: string, reply: FtpReply): PassiveAddress {
  const address = isDone(reply) ? parsePassiveReply(reply) : undefined;
  if (!address) throw refusal(reply, verb);
  // A server behind NAT names its private address, and a hostile one could name any, so only the port is taken.
  const isTrusted = session.options.trustPasvAddress && address.host !== "0.0.0.0";
  return { host: (isTrusted && address.host) || session.route.dataHost, port: address.port, announced: address.host };
}

/** Makes a data connection to the server. */
export async function connectPassive(session: Session, signal: AbortSignal): Promise<DataLine> {
  const { habits } = session;
  let failure: UrlError | undefined;
  for (const verb of passiveVerbs(session)) {
    try {
      const line = await connectTo(session, verb, await askPassive(session, verb), signal);
      if (failure && !habits.proven.has("EPSV port")) habits.lacks.add("EPSV");
      habits.proven.add(`${verb} port`);
      return line;
    } catch (thrown) {
      // Some firewalls cut the control connection at EPSV. The next connection then goes by PASV, which needs IPv4.
      const isCut = verb === "EPSV" && session.control.failure && !habits.proven.has("EPSV port");
      if (isCut && !session.route.dataHost.includes(":")) habits.lacks.add("EPSV");
      if (signal.aborted || session.control.failure) throw thrown;
      const error = toUrlError(thrown);
      // That PASV is unknown, as it is over IPv6, says less than why EPSV failed.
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
): Promise<DataLine> {
  const { habits, settings, route, protectsData } = session;
  // A proxy's handshake and an orderly abort both read from the stream.
  const inflow = route.isTunnelled || session.job.keepsSession ? undefined : new Inflow();
  // Both limits are below the job's own, so that the error can say which connection it was.
  const usual = settings.timeout / 2;
  const isOnTrial = verb === "EPSV" && !habits.proven.has("EPSV port");
  const watch = new Watchdog(signal, isOnTrial ? Math.min(usual || EPSV_TRIAL_MS, EPSV_TRIAL_MS) : usual);
  try {
    const onread = protectsData ? undefined : inflow?.onread;
    const socket = await dial({ host, port, onread, settings: route.dataSettings, signal: watch.controls.signal });
    return { socket, inflow };
  } catch (thrown) {
    if (signal.aborted) throw thrown;
    const error = toUrlError(thrown);
    const reason = watch.controls.signal.aborted ? `no answer from ${host} port ${port}` : error.message;
    const hint =
      announced && announced !== host
        ? `the server named ${announced}, which -o ftp.trustPasvAddress=true would use`
        : "a firewall may be in the way, and -o ftp.mode=active turns the connection round";
    // Where no data connection has ever worked, the cause is the set-up, and trying again will not mend it.
    const temporary = error.temporary && habits.proven.has("data");
    throw amend(error, { message: `the data connection failed: ${reason}; ${hint}`, temporary });
  } finally {
    watch.end();
  }
}
