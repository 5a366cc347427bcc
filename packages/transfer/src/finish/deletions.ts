import { failureAt, gate, groupBy, UrlError } from "@urlop/core";
import type { Action } from "../decide/actions.ts";
import { confirmsExtras, type Deletion, decideDeletions, decideOnVerdict } from "../decide/deletions.ts";
import { childPath, type Extra, nameIn, type Pair, parentOf } from "../pair.ts";
import { dispatch, submit } from "../pipeline.ts";
import type { Run } from "../run.ts";
import { selectionIn } from "../walk/directory.ts";
import { describeOperand } from "../walk/operands.ts";
import { couldBeTop, isSameDirectory, overlap } from "../walk/overlap.ts";
import { settleClashes } from "./clashes.ts";

/** The source's top directory. A transfer that finds extras has one source. */
type Top = Pick<Pair, "end" | "from" | "glob">;

/** Deletes or reports what only the target has, once the gate has confirmed that the source lacks each. */
export async function settleExtras(run: Run): Promise<void> {
  const { policy, deferred } = run;
  const findings = (): Run["findings"] => ({ ...run.findings, hasFailed: run.hasFailed });
  const { location, blueprint } = run.sourceAt(0);
  const top: Top =
    blueprint.url.mayBeGlob && !run.hasFailed
      ? await describeOperand(run, { end: 0 })
      : { end: 0, from: location.path };

  const [deletions, afterwards]: [Deletion[], Action[]] = [[], []];
  // An extra that the source has after all is walked like any other pair, and may hold more extras.
  while (deferred.extras.length > 0 && confirmsExtras(policy, findings()) && !run.signal.aborted) {
    const byDirectory = groupBy(deferred.extras.splice(0), ({ to }) => parentOf(to));
    await run.map([...byDirectory.values()], (extras) => confirm(run, top, extras, deletions, afterwards));
    await settleClashes(run);
  }
  const orphans =
    policy.options.delete && !run.hasFailed
      ? await run.map(deferred.orphans, (each) => confirmOrphan(run, top, each))
      : [];
  deferred.extras.length = deferred.orphans.length = 0;

  const subject = { ...top, path: "", to: run.target.location.path };
  const failures = run.tally.summary.failures.length;
  for (const round of run.signal.aborted ? [] : decideDeletions(deletions, orphans, subject, policy, findings())) {
    if (run.tally.summary.failures.length > failures) break;
    dispatch(run, round);
    await run.scheduler.drain();
  }
  dispatch(run, afterwards);
}

function inSource({ from }: Top, path: string): string {
  return path === "" ? from : childPath(from, path);
}

/** Confirms the extras of one directory with the source, and collects those that may be deleted. */
async function confirm(
  run: Run,
  top: Top,
  extras: readonly [Extra, ...Extra[]],
  deletions: Deletion[],
  afterwards: Action[],
): Promise<void> {
  const { signal, policy, concurrency } = run;
  const path = parentOf(extras[0].path);
  const { isSelected } = await selectionIn(run, { path, glob: path === "" ? top.glob : undefined });
  const verdicts = await gate.confirmExtras(
    run.sourceOf({ end: 0, from: inSource(top, path) }),
    run.targetOf({ to: parentOf(extras[0].to) }),
    extras.map(({ to, type }) => ({ name: nameIn(to), type })),
    { signal, concurrency, isCopied: isSelected, followLinks: policy.options.followLinks, writes: policy.writes },
  );
  for (const [at, extra] of extras.entries()) {
    const subject = { end: 0, path: extra.path, from: inSource(top, extra.path), to: extra.to };
    const { isDeletable, pair, actions, afterDeletions } = decideOnVerdict(
      subject,
      verdicts[at] as gate.Verdict,
      policy,
    );
    dispatch(run, actions);
    if (afterDeletions) afterwards.push(afterDeletions);
    if (pair) submit(run, [pair]);
    if (isDeletable && extra.type === "directory") run.add("walk", () => gatherTree(run, top, extra, deletions));
    else if (isDeletable) deletions.push(extra);
  }
}

/** Adds an extra directory and everything below it to the deletions. */
async function gatherTree(run: Run, top: Top, extra: Extra, deletions: Deletion[]): Promise<void> {
  const { target, signal, policy } = run;
  const source = run.sourceOf(top);
  const scope = { filters: policy.options.filters, isIncluded: policy.isIncluded, isExtra: true };
  const start = { ...extra, location: run.targetOf(extra).location };
  for await (const { location, ...removal } of gate.removalsBelow(target, start, scope, signal)) {
    const { type, path } = removal;
    if (
      type === "directory" &&
      couldBeTop(source, path) &&
      (await isSameDirectory(run, source, { endpoint: target, location }))
    )
      throw overlap(run, source, "over");
    deletions.push({ ...removal, to: location.path });
    // With implied directories, a missing directory does not prove that the files below it are missing.
    if (type !== "directory" && source.endpoint.traits.impliedDirectories && policy.options.delete)
      run.add("file", () => assertAbsent(run, top, path));
  }
}

async function assertAbsent(run: Run, top: Top, path: string): Promise<void> {
  const place = run.sourceOf({ end: 0, from: inSource(top, path) });
  if (await gate.lookInSource(place, run.signal))
    throw failureAt(
      place.location,
      new UrlError("Parse", "the listing is incomplete: this is there, but its directory was not listed"),
    );
}

/** Returns a partial if it should be deleted: it still exists, as few do by now, and the source has no such file. */
async function confirmOrphan(run: Run, top: Top, orphan: Extra): Promise<Extra | undefined> {
  const { signal } = run;
  if (!(await gate.lookUp(run.target, run.targetOf(orphan).location, signal, false))) return undefined;
  const place = run.sourceOf({ end: 0, from: inSource(top, orphan.path) });
  const isInSource = await gate.lookInSource(place, signal).then(Boolean, () => signal.throwIfAborted() ?? true);
  return isInSource ? undefined : orphan;
}

/** Writes the entries that were blocked by an extra of another type, now that the extras have been deleted. */
export async function settleBlocked(run: Run): Promise<void> {
  const blocked = run.deferred.blocked.splice(0);
  if (run.hasFailed) return;
  // In a dry run the extras are still there, so the target is not asked.
  submit(
    run,
    blocked.map((pair) => ({ ...pair, known: { target: "asked" } })),
  );
  await run.scheduler.drain();
  await settleClashes(run);
}
