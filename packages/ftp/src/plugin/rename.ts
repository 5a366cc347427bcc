import { setTimeout as sleep } from "node:timers/promises";
import { amendError, hasCode, ignoreErrors, replaceByMovingAside, UrlError, type UrlInfo } from "urlop/plugin";
import { isVague, refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { sizeOf } from "../session/attributes.ts";
import type { PluginConnection } from "./connection.ts";
import { diagnose, doubtingAbsence } from "./diagnose.ts";
import { find } from "./stat.ts";

/** How long to wait before checking a refused rename. At least one server refuses, and renames a moment later. */
const LATE_RENAME_MS = 300;

/** Renames, replacing a file at `to` also on servers that will not do so by themselves. */
export async function rename(connection: PluginConnection, from: string, to: string): Promise<void> {
  const { session } = connection;
  const { isWellKnown } = session.profile;
  const refused = await tryRename(connection, from, to);
  if (!refused) {
    if (isWellKnown || from.toLowerCase() === to.toLowerCase()) return;
    // At least one server reports success for a rename onto an existing file, and does nothing.
    if ((await connection.persist(async () => sizeOf(session, await connection.toServerPath(from)))) === undefined)
      return;
  } else if (
    !isVague(refused) &&
    hasCode(refused, "Connection", "NotFound", "NotEmpty", "Unsupported", "LimitExceeded")
  ) {
    throw refused;
  } else if (!isWellKnown) {
    await session.wait(sleep(LATE_RENAME_MS));
  }

  const error = refused ?? new UrlError("Failed", "the server reported a rename that it did not carry out");
  const look = (path: string): Promise<UrlInfo | undefined> => connection.persist(() => find(connection, path));
  const ends = await look(from)
    .then(async (source) => ({ source, target: await look(to) }))
    .catch(ignoreErrors("PermissionDenied"));
  if (!ends) return diagnose(connection, error, "write", to);
  const { source, target } = ends;
  if (!source && target) return;
  if (source?.type === "file" && target?.type === "file" && !isWellKnown) return replace(connection, from, to);
  if (source && target && source.type !== target.type) {
    throw amendError(error, { code: "AlreadyExists", message: `a ${target.type} is in the way of the new name` });
  }
  return diagnose(connection, error, target?.type === "directory" ? "remove" : "write", to);
}

/** Gives the error if RNTO is refused, and throws if RNFR is. */
async function tryRename(connection: PluginConnection, from: string, to: string): Promise<UrlError | undefined> {
  const { session } = connection;
  if (!session.profile.isWellKnown) await connection.goHome();
  const [source, target] = [await connection.toServerPath(from), await connection.toServerPath(to)];
  // Pipelining is safe on the well-known servers, which refuse an RNTO whose RNFR failed.
  const isPipelined = session.pipelines && session.profile.isWellKnown;
  const [ready, early] = isPipelined
    ? await session.sendAll([
        ["RNFR", source],
        ["RNTO", target],
      ])
    : [await session.send("RNFR", source)];
  if (ready.code >= 400)
    return diagnose(connection, doubtingAbsence(session, "RNTO", refusal(ready, "RNFR", source)), "change", from);
  const reply = early ?? (await session.send("RNTO", target));
  return isSuccess(reply) ? undefined : doubtingAbsence(session, "RNTO", refusal(reply, "RNTO", target));
}

function replace(connection: PluginConnection, from: string, to: string): Promise<void> {
  return replaceByMovingAside(from, to, {
    async rename(a, b) {
      const refused = await tryRename(connection, a, b);
      if (refused)
        throw isVague(refused)
          ? amendError(refused, { code: "PermissionDenied", message: "the server does not allow the rename" })
          : refused;
    },
    remove: async (path) => connection.session.send("DELE", await connection.toServerPath(path)),
  });
}
