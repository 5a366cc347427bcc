import { policyOf, UrlError, withHeartbeat, withTimeout } from "urlop/plugin";
import { refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { sendActiveAddress } from "./active.ts";
import { normaliseAddress } from "./address.ts";
import type { Exchange } from "./control-connection.ts";
import { restartAt } from "./data-transfer.ts";
import { askPassive, connectTo, passiveVerbs } from "./passive.ts";
import type { Session } from "./session.ts";

/** How long the server that dials gets to report its connection, before the other is told to accept it anyway. */
const DIAL_WAIT_MS = 1000;
/** How long the two servers get to connect to each other. */
const CONNECT_WAIT_MS = 5000;

/** A file, by its server's own path. */
export interface ServerFile {
  session: Session;
  path: string;
}

/** Why a session cannot take part in FXP, if there is a reason. */
export function obstacleToFxp({ protectsData, route, settings }: Session): string | undefined {
  if (policyOf(settings)?.allows) return "its registry has a policy, which could not check that connection";
  // TLS between two servers takes extensions that few have, and the data must not go in the clear unasked.
  if (protectsData) return "its data is under TLS; the setting ftp.clearData=true sends it in the clear";
  return route.isTunnelled || route.ftpProxy ? "it is reached through a proxy" : undefined;
}

/** Has one server send a file straight to another. After a failure, either session may still await a reply. */
export async function sendDirectly(
  source: ServerFile,
  target: ServerFile,
  passiveSide: "source" | "target",
): Promise<void> {
  const sessions = [source.session, target.session];
  for (const session of sessions) {
    await session.useType("binary");
    await restartAt(session, 0);
  }
  const [reading, writing] = [
    { ...source, verb: "RETR" },
    { ...target, verb: "STOR" },
  ];
  const [passive, active] = passiveSide === "source" ? [reading, writing] : [writing, reading];
  const address = await listenOn(passive.session);
  await sendActiveAddress(active.session, normaliseAddress(address.host), address.port);

  const wait = <T>(work: Promise<T>): Promise<T> => source.session.wait(target.session.wait(work));
  // No data passes through this process, so there is no progress to watch. TCP keep-alive detects a server that dies.
  const heartbeat = (): void => {
    for (const { controls } of sessions) controls.heartbeat?.();
  };
  const transfer = async (): Promise<void> => {
    // The server that dials goes first. If it refuses, the other is not left waiting for a connection.
    const dialling = begin(active);
    await wait(withTimeout(dialling.first, DIAL_WAIT_MS));
    const accepting = begin(passive);
    const begun = await wait(withTimeout(Promise.all([dialling.first, accepting.first]), CONNECT_WAIT_MS));
    if (!begun) {
      await endWaitForClient(passive.session, address);
      throw new UrlError("Timeout", "the servers did not connect to each other");
    }
    await wait(Promise.all([dialling.final, accepting.final]));
  };
  try {
    await withHeartbeat(transfer(), { heartbeat });
  } catch (error) {
    // A connection that was never accepted holds the other server. A new passive port closes the old one, and resets it.
    if (active.session.dataTransferReply && !passive.session.controlConnection.isBusy)
      await listenOn(passive.session).catch(() => {});
    throw error;
  }
}

/** Sends RETR or STOR. Both promises reject at a refusal. */
function begin({ session, verb, path }: ServerFile & { verb: string }): Exchange {
  const { first, final } = session.begin(verb, path);
  session.dataTransferReply = final;
  const checked = (reply: FtpReply): FtpReply => {
    if (reply.code < 200) return reply;
    if (session.dataTransferReply === final) session.dataTransferReply = undefined;
    if (!isSuccess(reply)) throw refusal(reply, verb, path);
    return reply;
  };
  const exchange = { first: first.then(checked), final: final.then(checked) };
  for (const pending of Object.values(exchange)) pending.catch(() => {});
  return exchange;
}

/** Unless it allows FXP, Pure-FTPd ignores the other server, and reads no command until its own client has connected. */
async function endWaitForClient(session: Session, address: Awaited<ReturnType<typeof askPassive>>): Promise<void> {
  if (session.profile.software !== "pure-ftpd") return;
  const connection = await connectTo(session, "PASV", address, session.controls.signal).catch(() => undefined);
  connection?.socket.destroy();
}

async function listenOn(session: Session): ReturnType<typeof askPassive> {
  const [first = "PASV", second] = passiveVerbs(session);
  return askPassive(session, first).catch((error: unknown) =>
    second ? askPassive(session, second) : Promise.reject(error),
  );
}
