import { UrlError } from "urlop/plugin";
import { obstacleToFxp, sendDirectly } from "../session/fxp.ts";
import type { PluginConnection } from "./connection.ts";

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
  const isPossible = !obstacleToFxp(from) && !obstacleToFxp(to);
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
  const from = { session: source.connection.session, path: await source.connection.toServerPath(source.path) };
  const to = { session: target.connection.session, path: await target.connection.toServerPath(target.path) };
  await sendDirectly(from, to, passiveSide);
}
