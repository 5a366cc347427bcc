import { posix } from "node:path";
import {
  amendError,
  type Operation,
  partialName,
  replaceByMovingAside,
  type SignalOptions,
  toUrlError,
  UrlError,
  unlessAborted,
  withTimeout,
} from "@urlop/core";
import { isVague, refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { recover } from "../session/abort.ts";
import { sizeOf } from "../session/attributes.ts";
import { checkArgument, deferred } from "../session/control-connection.ts";
import { obstacleToFxp, type ServerFile, sendDirectly } from "../session/fxp.ts";
import type { Session } from "../session/session.ts";
import type { ClientConnection } from "./connection.ts";
import { listedSize } from "./directories.ts";
import { checkOptionNames } from "./option-checks.ts";
import type { CommandContext, CommandQueue } from "./queue.ts";

/** How long the servers get to be ready again, after one way round has failed. */
const RECOVERY_WAIT_MS = 5000;

/** A client, and a path on its server. */
interface ClientFile {
  queue: CommandQueue;
  connection: ClientConnection;
  path: string;
}

type OpenFile = ClientFile & ServerFile;

/**
 * Queues a copy on both clients, and gives the source's command. The target's only holds its connection meanwhile, and ends
 * as the source's does. Both are queued in one step, so two copies in opposite directions cannot wait for each other.
 */
export function queueFxp(source: ClientFile, target: ClientFile | undefined, options: SignalOptions): Operation<void> {
  const plan = { type: "fxp", subject: source.path, signal: options.signal };
  if (!target || target.queue === source.queue) {
    const work = (): Promise<void> =>
      Promise.reject(new UrlError("Parse", "fxp takes another FtpClient as its target"));
    return source.queue.add({ ...plan, work });
  }
  const [targetsTurn, copied] = [deferred<CommandContext>(), deferred<void>()];
  let hasBegun = false;
  const holding = target.queue.add({
    type: "fxp",
    subject: target.path,
    work(context) {
      targetsTurn.resolve(context);
      const { signal: own } = context.controls;
      // Once the copy has begun, the connection is held until the copy has let go of it.
      const outcome = unlessAborted(copied.promise, own).catch((error) =>
        hasBegun ? copied.promise : Promise.reject(error),
      );
      return context.waitFor(outcome);
    },
    onEnded() {
      targetsTurn.reject(new UrlError("Failed", "the copy was dropped from the target's queue"));
      return true;
    },
  });
  return source.queue.add({
    ...plan,
    async work(context) {
      const { controls, waitFor } = context;
      try {
        checkOptionNames(options, ["signal"]);
        const held = await waitFor(unlessAborted(targetsTurn.promise, controls.signal));
        held.controls.signal.throwIfAborted();
        hasBegun = true;
        await copy({ ...source, session: context.session() }, { ...target, session: held.session() });
        copied.resolve();
      } catch (error) {
        copied.reject(error);
        throw error;
      } finally {
        if (hasBegun) await waitFor(holding.finished);
      }
    },
    onEnded() {
      target.queue.cancel(holding);
      return false;
    },
  });
}

/** Copies to a partial, so that a failure leaves the old file, and so that a copy onto itself cannot empty the source. */
async function copy(source: OpenFile, target: OpenFile): Promise<void> {
  for (const [role, { session, path }] of Object.entries({ source, target })) {
    if (typeof path !== "string" || !/[^/]$/.test(path))
      throw new UrlError("InvalidUrl", `the ${role}'s path must name a file`);
    checkArgument(path);
    const obstacle = obstacleToFxp(session);
    if (obstacle) throw new UrlError("Unsupported", `the ${role} cannot take part in FXP, since ${obstacle}`);
  }
  // The target's own time-out is paused, so the source's has to end a wait for either server.
  const signal = AbortSignal.any([source.session.controls.signal, target.session.controls.signal]);
  for (const { session } of [source, target]) session.controls = { ...source.session.controls, signal };

  const size =
    (await sizeOf(source.session, source.path)) ?? (await listedSize(source.connection, source.session, source.path));
  const partial = target.path.replace(/[^/]*$/, () => partialName(posix.basename(target.path)));
  target.connection.partial = partial;
  await sendByEitherSide(source, { ...target, path: partial }).catch((error: unknown) => {
    if (size !== undefined || !isVague(error) || error.temporary) throw error;
    throw amendError(error, { code: "NotFound", message: "no such file" });
  });
  const stored =
    (await sizeOf(target.session, partial)) ?? (await listedSize(target.connection, target.session, partial));
  if (target.session.settings.checkSize && size !== undefined && stored !== undefined && stored !== size)
    throw new UrlError("Integrity", `the source has ${size} bytes, but the target stored ${stored}`);
  await renameOver(target.session, partial, target.path);
  target.connection.partial = undefined;
}

/** Many servers will dial no third party, or accept none, so if one way round is refused the other is tried. */
async function sendByEitherSide(source: ServerFile, target: ServerFile): Promise<void> {
  const chosen = [target, source].map(({ session }) => session.options.fxpPassive).find((side) => side !== "either");
  let failure: UrlError | undefined;
  for (const side of chosen ? [chosen] : (["target", "source"] as const)) {
    // A server that still waits for the last connection cannot be asked for another.
    if (
      failure &&
      !(await withTimeout(Promise.all([recover(source.session), recover(target.session)]), RECOVERY_WAIT_MS))
    )
      break;
    try {
      return await sendDirectly(source, target, side);
    } catch (thrown) {
      failure = toUrlError(thrown);
      const isLost = [source, target].some(
        ({ session }) => session.controlConnection.failure || session.controls.signal.aborted,
      );
      if (isLost || !(failure.code === "Timeout" || /^(425|50\d|522)/.test(failure.detail ?? ""))) throw failure;
    }
  }
  throw new UrlError("Unsupported", "the servers would not connect to each other; both must allow FXP", {
    detail: failure?.detail,
    cause: failure,
  });
}

/** IIS and FileZilla refuse to rename over a file, and at least one server reports such a rename and does nothing. */
async function renameOver(session: Session, partial: string, path: string): Promise<void> {
  const rename = async (from: string, to: string): Promise<void> => {
    const ready = await session.send("RNFR", from);
    const reply = ready.code >= 400 ? ready : await session.send("RNTO", to);
    if (!isSuccess(reply)) throw refusal(reply, "the rename", to);
  };
  if (session.profile.isWellKnown) return rename(partial, path);
  const refused = await rename(partial, path).catch(toUrlError);
  const isLeft = (await sizeOf(session, partial)) !== undefined;
  if (!refused && !isLeft) return;
  if (!isLeft || (await sizeOf(session, path)) === undefined)
    throw refused ?? new UrlError("Failed", "the server reported a rename that it did not carry out");
  await replaceByMovingAside(partial, path, { rename, remove: (aside) => session.send("DELE", aside) });
}
