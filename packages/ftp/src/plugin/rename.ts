import { setTimeout as sleep } from "node:timers/promises";
import { amend, hasCode, replaceByMovingAside, UrlError } from "@urlop/core";
import { isVague, refusal } from "../refusal.ts";
import { isDone } from "../reply.ts";
import { sizeOf } from "../session/facts.ts";
import { diagnose } from "./diagnose.ts";
import type { Link } from "./link.ts";
import { probe } from "./stat.ts";

/** One server refuses a rename, and carries it out a moment later. */
const LATE_RENAME_MS = 300;

/** Renames, replacing a file at `to` also on servers that will not do so by themselves. */
export async function rename(link: Link, from: string, to: string): Promise<void> {
  const { session } = link;
  const { isWellKnown } = session.habits;
  const refused = await tryRename(link, from, to);
  if (!refused) {
    if (isWellKnown || from.toLowerCase() === to.toLowerCase()) return;
    // One server says that it has renamed over a file, and has done nothing.
    if ((await sizeOf(session, await link.spell(from))) === undefined) return;
  } else if (hasCode(refused, "Connection", "NotFound", "NotEmpty", "Unsupported", "LimitExceeded")) {
    throw refused;
  } else if (!isWellKnown) {
    await session.wait(sleep(LATE_RENAME_MS));
  }

  const [source, target] = [await probe(link, from), await probe(link, to)];
  if (!source && target) return;
  const error = refused ?? new UrlError("Failed", "the server reported a rename that it did not carry out");
  if (source?.type === "file" && target?.type === "file" && !isWellKnown) return replace(link, from, to);
  if (source && target && source.type !== target.type) {
    throw amend(error, { code: "AlreadyExists", message: `a ${target.type} is in the way of the new name` });
  }
  return diagnose(link, error, target?.type === "directory" ? "remove" : "write", to);
}

/** Gives the error if RNTO is refused, and throws if RNFR is. */
async function tryRename(link: Link, from: string, to: string): Promise<UrlError | undefined> {
  const { session } = link;
  if (!session.habits.isWellKnown) await link.goHome();
  const [source, target] = [await link.spell(from), await link.spell(to)];
  // The servers that are well known refuse an RNTO whose RNFR failed.
  const isTogether = session.pipelines && session.habits.isWellKnown;
  const [ready, early] = isTogether
    ? await session.sendAll([
        ["RNFR", source],
        ["RNTO", target],
      ])
    : [await session.send("RNFR", source)];
  if (ready.code >= 400) return diagnose(link, refusal(ready, "RNFR", source), "change", from);
  const reply = early ?? (await session.send("RNTO", target));
  return isDone(reply) ? undefined : refusal(reply, "RNTO", target);
}

function replace(link: Link, from: string, to: string): Promise<void> {
  return replaceByMovingAside(from, to, {
    async rename(a, b) {
      const refused = await tryRename(link, a, b);
      if (refused)
        throw isVague(refused)
          ? amend(refused, { code: "PermissionDenied", message: "the server does not allow the rename" })
          : refused;
    },
    remove: async (path) => link.session.send("DELE", await link.spell(path)),
  });
}
