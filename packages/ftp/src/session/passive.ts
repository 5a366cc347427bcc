import type { Socket } from "node:net";
import { amend, toUrlError, type UrlError, Watchdog } from "@urlop/core";
import { dial } from "@urlop/net";
import { refusal } from "../refusal.ts";
import { isDone } from "../reply.ts";
import { type DataAddress, parsePassiveReply } from "./address.ts";
import type { Session } from "./session.ts";

/** How long an EPSV port that has never worked gets to answer. A firewall that knows only PASV drops it in silence. */
const EPSV_TRIAL_MS = 4000;

/** EPSV, then PASV, less what is switched off or known to fail. */
export function passiveVerbs({ options, habits }: Session): string[] {
  return options.epsv && !habits.lacks.has("EPSV") ? ["EPSV", "PASV"] : ["PASV"];
}

/** Asks the server to listen, and gives where to reach it along with the address that it announced. */
export async function askPassive(
  session: Session,
  verb: string,
): Promise<Required<DataAddress> & { announced?: string }> {
  const reply = await session.send(verb);
  const address = isDone(reply) ? parsePassiveReply(reply) : undefined;
  if (!address) throw refusal(reply, verb);
  // A server behind NAT names its private address, and a hostile one could name any, so only the port is taken.
  const isTrusted = session.options.trustPasvAddress && address.host !== "0.0.0.0";
  return { host: (isTrusted && address.host) || session.route.dataHost, port: address.port, announced: address.host };
}

/** Makes a data connection to the server. */
export async function connectPassive(session: Session, signal: AbortSignal): Promise<Socket> {
  const { habits } = session;
  let failure: UrlError | undefined;
  for (const verb of passiveVerbs(session)) {
    try {
      const socket = await connectBy(session, verb, signal);
      if (failure && !habits.proven.has("EPSV port")) habits.lacks.add("EPSV");
      habits.proven.add(`${verb} port`);
      return socket;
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

async function connectBy(session: Session, verb: string, signal: AbortSignal): Promise<Socket> {
  const { habits, settings, route } = session;
  const { host, port, announced } = await askPassive(session, verb);
  // Both limits are below the job's own, so that the error can say which connection it was.
  const usual = settings.timeout / 2;
  const isOnTrial = verb === "EPSV" && !habits.proven.has("EPSV port");
  const watch = new Watchdog(signal, isOnTrial ? Math.min(usual || EPSV_TRIAL_MS, EPSV_TRIAL_MS) : usual);
  try {
    return await dial({ host, port, settings: route.dataSettings, signal: watch.controls.signal });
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
