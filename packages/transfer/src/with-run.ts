import { type Endpoint, pathFilter, type WorkContext } from "@urlop/core";
import { type EndPlan, openEnds } from "./ends.ts";
import type { TransferEvent } from "./events.ts";
import { type Mode, Run, widthFor } from "./run.ts";
import { Tally } from "./tally.ts";

/** Opens the ends, the target first among them, lends a run to `work`, and gives it back when that has ended. */
export async function withRun(
  mode: Mode,
  plans: readonly EndPlan[],
  options: Run["options"],
  { signal, emit }: WorkContext<TransferEvent>,
  work: (run: Run, sources: Endpoint[]) => Promise<void>,
): Promise<Run> {
  const { sources, target } = openEnds(plans.slice(1), plans[0] as EndPlan);
  const width = await widthFor(sources, target, signal);
  const takesPart = await pathFilter(options.filters);
  const run = new Run({ width, mode, options, sources, target, tally: new Tally(emit), signal, takesPart });
  try {
    await work(run, sources);
    return run;
  } finally {
    // The connections stay for the next transfer. After a stop, what is left to clear up goes on behind.
    const leaving = Promise.all([target, ...sources].map((end) => end.leave(false)));
    if (!signal.aborted) await leaving;
  }
}
