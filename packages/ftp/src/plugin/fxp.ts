import { policyOf, UrlError, withHeartbeat, withTimeout } from "urlop/plugin";
import { refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { sendActiveAddress } from "../session/active.ts";
import { normaliseAddress } from "../session/address.ts";
import { askPassive, passiveVerbs } from "../session/passive.ts";
import type { Session } from "../session/session.ts";
import type { PluginConnection } from "./connection.ts";

/** How long the two servers get to connect to each other. */
const CONNECT_WAIT_MS = 5000;

/** One end of a copy between two servers. */
export interface FxpEnd {
  connection: PluginConnection;
  path: string;
}

/**
 * Has one server send a file straight to the other. Any failure throws `Unsupported`, so that the caller streams it
 * instead.
 */
export async function fxp(source: FxpEnd, target: FxpEnd): Promise<void> {
  const [from, to] = [source.connection.session, target.connection.session];
  // TLS between two servers takes extensions that few have, and the data must not go in the clear unasked. Nor could a policy
  // see the connection.
  const isPossible = [from, to].every(
    ({ protectsData, route, settings }) =>
      !protectsData && !route.isTunnelled && !route.ftpProxy && !policyOf(settings)?.allows,
  );
  const sides = to.options.fxpPassive === "either" ? (["source", "target"] as const) : [to.options.fxpPassive];
  for (const side of isPossible ? sides : []) {
    const pairing = `FXP from ${from.route.host}:${from.route.port} with the ${side} passive`;
    if (to.profile.unsupported.has(pairing)) continue;
    try {
      await copyDirectly(source, target, side);
      to.profile.confirmed.add(pairing);
      return;
    } catch (error) {
      to.controls.signal.throwIfAborted();
      to.log("info", `${pairing} failed: ${(error as Error).message}`);
      if (!to.profile.confirmed.has(pairing)) to.profile.unsupported.add(pairing);
      for (const { connection } of [source, target]) {
        if (connection.session.controlConnection.isBusy || connection.session.controlConnection.failure)
          await connection.open(connection.session.controls);
      }
    }
  }
  throw new UrlError("Unsupported", "these servers cannot send files to each other");
}

async function copyDirectly(source: FxpEnd, target: FxpEnd, passiveSide: "source" | "target"): Promise<void> {
  const [from, to] = [source.connection.session, target.connection.session];
  const [passive, active] = passiveSide === "source" ? [from, to] : [to, from];
  const [fromPath, toPath] = [
    await source.connection.toServerPath(source.path),
    await target.connection.toServerPath(target.path),
  ];
  await from.useType("binary");
  await to.useType("binary");
  const { host, port } = await listenOn(passive);
  await sendActiveAddress(active, normaliseAddress(host), port);

  const ends = [from.begin("RETR", fromPath), to.begin("STOR", toPath)];
  const expectSuccess = async (pending: Promise<FtpReply>): Promise<void> => {
    const reply = await pending;
    if (reply.code >= 200 && !isSuccess(reply)) throw refusal(reply, "the transfer");
  };
  const begun = await to.wait(withTimeout(Promise.all(ends.map(({ first }) => expectSuccess(first))), CONNECT_WAIT_MS));
  if (!begun) throw new UrlError("Timeout", "the servers did not connect to each other");
  // No data passes through this process, so there is no progress to watch. TCP keep-alive detects a server that dies.
  const heartbeat = (): void => {
    for (const { controls } of [from, to]) controls.heartbeat?.();
  };
  await withHeartbeat(to.wait(Promise.all(ends.map(({ final }) => expectSuccess(final)))), { heartbeat });
}

async function listenOn(session: Session): ReturnType<typeof askPassive> {
  const [first = "PASV", second] = passiveVerbs(session);
  return askPassive(session, first).catch((error: unknown) =>
    second ? askPassive(session, second) : Promise.reject(error),
  );
}
