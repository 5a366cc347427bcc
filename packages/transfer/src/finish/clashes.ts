import { groupBy, skeletonOf } from "@urlop/core";
import { nameIn, parentOf, type SourcePair } from "../pair.ts";
import { submit } from "../pipeline.ts";
import type { Run } from "../run.ts";

/** Processes the names that the target may confuse with another. The other is written by now, so a stat can tell. */
export async function settleClashes(run: Run): Promise<void> {
  const due = (pair: SourcePair): SourcePair => ({ ...pair, target: undefined, known: { clash: "due" } });
  while (run.deferred.clashes.length > 0 && !run.signal.aborted) {
    // Similar names are written one at a time, so that each sees the ones before it.
    let groups = [
      ...groupBy(run.deferred.clashes.splice(0), ({ to }) => `${parentOf(to)}/${skeletonOf(nameIn(to))}`).values(),
    ];
    for (let turn = 0; groups.length > 0; turn++) {
      submit(
        run,
        groups.map((group) => due(group[turn] as SourcePair)),
      );
      await run.scheduler.drain();
      groups = groups.filter(({ length }) => length > turn + 1);
    }
  }
}
