import { type Endpoint, type Found, failureAt, ignoring, removable, UrlError } from "@urlop/core";
import type { Run } from "./run.ts";
import { couldBeTopOf, isSameDirectory, overlap } from "./sameness.ts";

/** Takes note of something that only the target has, with all that is below it. Nothing is removed yet. */
export async function noteExtra(run: Run, source: Endpoint, extra: Found): Promise<void> {
  if (run.elsewhere.extra) return run.elsewhere.extra(extra);
  const { target, signal } = run;

  const backoff = run.backoff(target);
  const gather = async (): Promise<Found[]> => {
    const found: Found[] = [];
    for await (const each of removable(target, extra, run.takesPart, signal)) found.push(each);
    return found;
  };
  let found: Found[] | undefined;
  while (!found) found = await gather().catch((error: unknown) => backoff.after(error).then(() => undefined));

  for (const each of found) {
    const mayBeSource = each.type === "directory" && couldBeTopOf(source.location, each.path);
    if (mayBeSource && (await isSameDirectory(run, source, source.location, each.location)))
      throw overlap(run, { from: source.location }, "over");
    if (run.mode === "check") run.tally.differs(each.path, "extra");
    else run.extras.push(each);
  }
}

/** Removes what only the target has, if the whole plan is safe. It returns whether it went ahead. */
export async function deleteExtras(run: Run): Promise<boolean> {
  const { extras, options, tally, target, signal } = run;
  if (tally.summary.failures.length > 0) {
    tally.warn("nothing was deleted, because a listing or a copy failed");
    return false;
  }
  // A directory counts only if nothing in it does.
  const count = extras.filter(({ type, isEmpty }) => type !== "directory" || isEmpty).length;
  if (count > 0 && run.isSourceEmpty && !options.force) {
    const message = `nothing was deleted, because the source is empty, as a disk that is not mounted would be; --force deletes all ${count} here`;
    throw failureAt(target.location, new UrlError("Failed", message));
  }
  if (count > (options.maxDelete ?? count)) {
    const message = `nothing was deleted, because ${count} would be, and --max-delete allows ${options.maxDelete}`;
    throw failureAt(target.location, new UrlError("LimitExceeded", message));
  }

  for (const orphan of run.orphans) {
    // Most have been taken up or cleared by now, as their files arrived.
    run.add("file", async () => {
      if (await target.stat(orphan.location, { signal }).catch(ignoring("NotFound"))) await remove(orphan);
    });
  }
  const remove = async ({ location, path, type }: Found): Promise<void> => {
    if (run.writes) await target.call("operationRemove", location, { signal, type }).catch(ignoring("NotFound"));
    tally.deleted(path, location.href);
  };
  // Files go first, and then the directories from the deepest up, each level several at a time.
  const levels = new Map<number, Found[]>();
  for (const extra of extras) {
    const level = extra.type === "directory" ? extra.path.split("/").length : Number.MAX_SAFE_INTEGER;
    if (!levels.has(level)) levels.set(level, []);
    levels.get(level)?.push(extra);
  }
  for (const [, level] of [...levels].sort(([a], [b]) => b - a)) {
    for (const extra of tally.summary.failures.length > 0 ? [] : level) run.add("file", () => remove(extra));
    await run.scheduler.drain();
  }
  await run.scheduler.drain();
  return tally.summary.failures.length === 0;
}
