// A transfer, one task at a time, for the queue. All that goes in and comes out is plain data. None of it is public.
import type { WorkContext } from "@urlop/core";
import type { TransferEvent, TransferSummary } from "./events.ts";
import { LAST_STEPS, type LastStep } from "./finish/steps.ts";
import type { Deferred, Findings, SourcePair } from "./pair.ts";
import { submit } from "./pipeline.ts";
import { type HandOff, type Request, withRun } from "./run.ts";
import { start } from "./start.ts";
import { targetType } from "./walk/operands.ts";

export { checkOptions } from "./check-options.ts";
export { planEnd } from "./ends.ts";
export { childPath, type Deferred, type Findings, nameIn, parentOf, type SourcePair } from "./pair.ts";
export { Tally } from "./tally.ts";

/** One piece of a transfer. */
export type Task =
  | { kind: "start" }
  | { kind: "directory" | "files"; pairs: SourcePair[] }
  | { kind: LastStep["name"]; deferred: Partial<Deferred> };

/** What a task did, and the work that it leaves to other tasks. */
export interface Outcome extends Pick<HandOff, "directories" | "files"> {
  deferred: Deferred;
  findings: Findings;
  /** After one of the last steps, the one that is due next. */
  next?: LastStep["name"];
  summary: TransferSummary;
  /** The failure would hit every other task too, as a wrong password would. */
  isFatal: boolean;
}

/** The step that is taken first once no listing or copy is left. */
export const FIRST_OF_LAST_STEPS: LastStep["name"] = (LAST_STEPS[0] as LastStep).name;

/** The lists that one of the last steps has to be given. */
export function listsReadBy(name: LastStep["name"]): readonly (keyof Deferred)[] {
  return LAST_STEPS.find((step) => step.name === name)?.reads ?? [];
}

/** Runs one task of a transfer, with the findings of the earlier tasks. */
export async function runTask(
  request: Request,
  task: Task,
  findings: Findings,
  context: WorkContext<TransferEvent>,
): Promise<Outcome> {
  const handOff: HandOff = { fromDepth: 0, directories: [], files: [] };
  const at = LAST_STEPS.findIndex(({ name }) => name === task.kind);
  const run = await withRun({ ...request, startedAt: findings.startedAt }, context, async (run) => {
    Object.assign(run.findings, findings);
    if ("deferred" in task) {
      Object.assign(run.deferred, task.deferred);
      return LAST_STEPS[at]?.take(run);
    }
    if (task.kind !== "files") run.handOff = handOff;
    if (task.kind === "start") return targetType(run).then(() => start(run));
    handOff.fromDepth = (task.pairs[0]?.trail.depth ?? 0) + 1;
    submit(run, task.kind === "files" ? task.pairs.map((pair) => chosen(pair, run.policy.protectsTarget)) : task.pairs);
    await run.scheduler.drain();
  });
  const next = at < 0 ? undefined : LAST_STEPS.slice(at + 1).find((step) => step.isDue(run.policy))?.name;
  return {
    ...handOff,
    deferred: run.deferred,
    findings: run.findings,
    next,
    summary: run.tally.summary,
    isFatal: run.signal.aborted,
  };
}

/** Prepares a file that an earlier task chose to copy. That may be hours ago, so a protected target gets a new stat. */
function chosen(pair: SourcePair, protectsTarget: boolean): SourcePair {
  return protectsTarget ? { ...pair, target: undefined } : { ...pair, known: { isChosen: true } };
}
