// Where the stages meet: pairs come from the walk, are decided, and their actions go to the executor.
import { TimeSlice } from "@urlop/core";
import type { Action, Change, Question } from "./decide/actions.ts";
import { type DirectoryDecision, decideListed, decideOnTargetListing } from "./decide/directory.ts";
import { decide } from "./decide/entry.ts";
import { batchesOf, execute, workKindOf } from "./execute/execute.ts";
import { applyReport, isReport } from "./execute/reports.ts";
import type { Pair, SourcePair } from "./pair.ts";
import type { Run } from "./run.ts";
import { pairEntries, readDirectory, readTarget } from "./walk/directory.ts";

/** How many pairs are decided before the event loop may have a turn. */
const SLICE = 2000;

/** Decides on pairs, and queues what is to be done. */
export function submit(run: Run, pairs: readonly Pair[]): void {
  dispatch(
    run,
    pairs.flatMap((pair) => decide(pair, run.policy, run.endsOf(pair))),
  );
}

/** Queues actions. The pairs that an action returns are decided again. */
export function dispatch(run: Run, actions: readonly Action[]): void {
  const work: (Question | Change)[] = [];
  for (const action of actions) {
    if (isReport(action)) applyReport(run, action);
    else if (isHandedOff(run, action)) continue;
    else if (action.kind === "list") run.add("walk", () => visit(run, action.pair));
    else work.push(action);
  }
  for (const batch of batchesOf(run, work)) {
    for (const action of batch) if (action.kind === "copy") run.tally.plan(action.pair.source.size);
    run.add(workKindOf(batch), async () => submit(run, await execute(run, batch)));
  }
}

/** If this run is one task of a queued job, hands a listing or a copy to another task and returns true. */
function isHandedOff({ handOff, claims }: Run, action: Action): boolean {
  if (action.kind === "copy") return handOff !== undefined && handOff.files.push(action.pair) > 0;
  if (!handOff || action.kind !== "list") return false;
  // A stored task cannot hold name claims or `known`, so a directory that needs them is listed in this task.
  const { trail, known } = action.pair;
  const isKept = claims !== undefined || known?.target === "refused" || trail.depth < handOff.fromDepth;
  return !isKept && handOff.directories.push(action.pair) > 0;
}

/** Lists a directory at both ends, makes it in the target, and submits its entries. */
async function visit(run: Run, pair: SourcePair): Promise<void> {
  const directory = await readDirectory(run, pair);
  const enter = async ({ actions, isEntered }: DirectoryDecision): Promise<boolean> => {
    for (const action of actions) {
      // Throw the failure, so that the run can end if every other directory would fail in the same way.
      if (action.kind === "fail" && !isEntered) throw action.error;
      if (isReport(action)) applyReport(run, action);
      else {
        // The target had the directory after all, though its listing did not show it.
        const [found] = await execute(run, [action]);
        if (!found) continue;
        directory.target = await readTarget(run, found, directory.isSelected);
        if (!(await enter(decideOnTargetListing(found, directory.target, run.policy)))) return false;
      }
    }
    return isEntered;
  };
  if (!(await enter(decideListed(directory, run.policy, run.endsOf(pair))))) return;

  const [pairs, slice] = [await pairEntries(run, directory), new TimeSlice()];
  for (let at = 0; at < pairs.length; at += SLICE) {
    submit(run, pairs.slice(at, at + SLICE));
    if (slice.isOver) await slice.yieldTurn();
  }
}
