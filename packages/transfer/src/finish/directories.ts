import { gate, groupBy, readListingPatiently } from "@urlop/core";
import { decideEmptied } from "../decide/directory.ts";
import { childPath } from "../pair.ts";
import { dispatch } from "../pipeline.ts";
import type { Run } from "../run.ts";
import { selectionIn } from "../walk/directory.ts";

/** Groups directories by depth, the deepest first. */
function deepestFirst<Item>(items: readonly Item[], pathOf: (item: Item) => string): Item[][] {
  return [...groupBy(items, (item) => pathOf(item).split("/").length)]
    .sort(([a], [b]) => b - a)
    .map(([, level]) => level);
}

/** Sets directories' times and modes. It comes last, since a deletion changes the time and a mode may block access. */
export async function settleAttributes(run: Run): Promise<void> {
  for (const level of deepestFirst(run.deferred.attributes.splice(0), ({ to }) => to)) {
    dispatch(
      run,
      level.map((due) => ({ kind: "setAttributes", ...due })),
    );
    await run.scheduler.drain();
  }
}

/** Lists each source directory of a move again, and removes it if it is empty. */
export async function settleEmptied(run: Run): Promise<void> {
  const emptied = run.deferred.emptied.splice(0);
  const visited = new Set(emptied.map(({ pair }) => `${pair.end} ${pair.from}`));
  for (const level of deepestFirst(emptied, ({ pair }) => pair.from)) {
    const { hasFailed } = run;
    await run.map(level, async (item) => {
      const { pair } = item;
      const { endpoint, location } = run.sourceOf(pair);
      const listing = await readListingPatiently(endpoint, location, run.signal);
      const { isSelected } = await selectionIn(run, pair);
      const unvisited = listing.entries.filter(
        (entry) => isSelected(entry) && !visited.has(`${pair.end} ${childPath(pair.from, entry.name)}`),
      );
      dispatch(run, decideEmptied(item, listing, unvisited, run.policy, hasFailed));
    });
  }
}

/** Removes the marker of an unfinished copy, unless the copy was interrupted and a rerun could continue it. */
export async function settleMarker(run: Run): Promise<void> {
  const { findings, tally, policy, signal } = run;
  const isInterrupted =
    signal.aborted || tally.summary.failures.some((error) => error.code !== "NotFound" && gate.isInterruption(error));
  if (findings.marker === undefined || isInterrupted || !policy.writes) return;
  const { location } = run.targetOf({ to: findings.marker });
  findings.marker = undefined;
  await gate.discard(run.target, location, signal, "directory");
}
