import { discard, failureAt, partialName, UrlError } from "@urlop/core";
import type { Item } from "./item.ts";
import { removeSource, tryRename } from "./move.ts";
import type { Run } from "./run.ts";
import { checkNotItself, checkNotItsTarget } from "./sameness.ts";

/** Why a link cannot be made in the target, if it cannot. */
export async function whyNoLink(run: Run, { info, from, trail }: Item): Promise<string | undefined> {
  if (run.options.followLinks) return "it is a link that leads nowhere";
  const hint = "; -L, or the option followLinks, copies what it leads to";
  if (!(await run.target.protocol(run.signal)).operationSymlink) return `it is a link, and the target has none${hint}`;
  if (info.linkTarget === undefined) return `it is a link, and the source does not say where to${hint}`;
  if (from.origin.host && !staysInside(info.linkTarget, trail.depth - 1))
    return `it is a link that leads out of the tree${hint}`;
  return undefined;
}

/** Whether a link `depth` directories below the top stays below it. `..` after a name could climb through another link. */
function staysInside(linkTarget: string, depth: number): boolean {
  if (/^\/|\\|^[a-z]:/i.test(linkTarget)) return false;
  const segments = linkTarget.split("/").filter((segment) => segment !== "" && segment !== ".");
  const climbs = segments.lastIndexOf("..") + 1;
  return climbs <= depth && segments.slice(0, climbs).every((segment) => segment === "..");
}

/** Makes a link like the source's, in the place of whatever file or link is there. */
export async function transferLink(run: Run, item: Item): Promise<void> {
  const { target, signal } = run;
  const { to, info, existing } = item;
  await checkNotItsTarget(run, item);
  if (run.writes && !(await tryRename(run, item))) {
    await checkNotItself(run, item);
    const made = existing ? to.parent().resolve(partialName(to.name)) : to;
    await target.call("operationSymlink", made, { signal, target: info.linkTarget ?? "" });
    if (existing) {
      await target.call("operationRename", made, { signal, to: to.path }).catch(async (error: unknown) => {
        await discard(target, made, signal);
        throw error;
      });
    }
    if (run.mode === "move") await removeSource(run, item, info);
  }
  run.tally.copied(item, { type: "symlink" }, 0);
}

/** Passes over an entry that cannot be copied. A move then fails, since the source stays. */
export async function skip(run: Run, item: Item, reason: string): Promise<void> {
  if (run.mode !== "move") return run.tally.skipped(item, reason);
  if (item.info.type === "symlink") await checkNotItsTarget(run, item);
  if (!run.writes || !(await tryRename(run, item)))
    throw failureAt(item.from, new UrlError("Unsupported", `not moved: ${reason.replace(/;.*/, "")}`));
  run.tally.copied(item, item.info, 0);
}
