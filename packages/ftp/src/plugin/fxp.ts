import { pulsing, UrlError, within } from "@urlop/core";
import { refusal } from "../refusal.ts";
import { type FtpReply, isDone } from "../reply.ts";
import { announce } from "../session/active.ts";
import { plainAddress } from "../session/address.ts";
import { askPassive, passiveVerbs } from "../session/passive.ts";
import type { Session } from "../session/session.ts";
import type { Link } from "./link.ts";

/** How long the two servers get to connect to each other. */
const MEETING_MS = 5000;

/** One end of a copy between two servers. */
export interface FxpEnd {
  link: Link;
  path: string;
}

/** Has one server send a file straight to the other. Any failure is `Unsupported`, so that the copy is streamed. */
export async function fxp(source: FxpEnd, target: FxpEnd): Promise<void> {
  const [from, to] = [source.link.session, target.link.session];
  // TLS between two servers takes extensions that few have, and the data must not go in the clear unasked.
  const isPossible = [from, to].every(
    ({ protectsData, route }) => !protectsData && !route.isTunnelled && !route.ftpProxy,
  );
  const sides = to.options.fxpPassive === "either" ? (["source", "target"] as const) : [to.options.fxpPassive];
  for (const side of isPossible ? sides : []) {
    const way = `FXP from ${from.route.host}:${from.route.port} with the ${side} passive`;
    if (to.habits.lacks.has(way)) continue;
    try {
      await exchange(source, target, side);
      to.habits.proven.add(way);
      return;
    } catch (error) {
      to.job.signal.throwIfAborted();
      to.log("info", `${way} failed: ${(error as Error).message}`);
      if (!to.habits.proven.has(way)) to.habits.lacks.add(way);
      for (const { link } of [source, target]) {
        if (link.session.control.isBusy || link.session.control.failure) await link.open(link.session.job);
      }
    }
  }
  throw new UrlError("Unsupported", "these servers cannot send files to each other");
}

async function exchange(source: FxpEnd, target: FxpEnd, passiveSide: "source" | "target"): Promise<void> {
  const [from, to] = [source.link.session, target.link.session];
  const [passive, active] = passiveSide === "source" ? [from, to] : [to, from];
  const [fromPath, toPath] = [await source.link.spell(source.path), await target.link.spell(target.path)];
  await from.useType("binary");
  await to.useType("binary");
  const { host, port } = await listenOn(passive);
  await announce(active, plainAddress(host), port);

  const ends = [from.begin("RETR", fromPath), to.begin("STOR", toPath)];
  const good = async (pending: Promise<FtpReply>): Promise<void> => {
    const reply = await pending;
    if (reply.code >= 200 && !isDone(reply)) throw refusal(reply, "the transfer");
  };
  const begun = await to.wait(within(Promise.all(ends.map(({ first }) => good(first))), MEETING_MS));
  if (!begun) throw new UrlError("Timeout", "the servers did not connect to each other");
  // No byte passes through here, so there is no progress to watch. TCP keep-alive notices a server that dies.
  const beat = (): void => {
    for (const { job } of [from, to]) job.heartbeat?.();
  };
  const timeout = Math.min(from.settings.timeout || 4000, to.settings.timeout || 4000);
  await pulsing(to.wait(Promise.all(ends.map(({ final }) => good(final)))), beat, timeout);
}

async function listenOn(session: Session): ReturnType<typeof askPassive> {
  const [first = "PASV", second] = passiveVerbs(session);
  return askPassive(session, first).catch((error: unknown) =>
    second ? askPassive(session, second) : Promise.reject(error),
  );
}
