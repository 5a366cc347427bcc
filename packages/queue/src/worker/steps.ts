// What each kind of task does, in terms of the transfer engine.
import { type Endpoint, type Found, ignoring, Location, type UrlInfo } from "@urlop/core";
import {
  deleteExtras,
  type Item,
  noteExtra,
  queueEntry,
  queueFile,
  queueItem,
  queueRoots,
  type Run,
  rootsOf,
  settleAttributes,
  settleClashes,
  targetType,
} from "@urlop/transfer/engine";
import type { Batch, LaterKind, ReadLater, Task } from "../format.ts";
import { toItems } from "./batches.ts";

/** What a step works with. */
export interface Step {
  run: Run;
  /** The job's source at this place. */
  sourceAt(index: number): Endpoint;
  sources: Endpoint[];
  /** What the job's earlier tasks found. */
  known: { hasFailed: boolean; isSourceEmpty: boolean; target: UrlInfo["type"] | "missing" | undefined };
  /** What they left for the end. */
  later<Kind extends LaterKind>(kind: Kind): Promise<ReadLater<Kind>[]>;
  /** Where the step puts what other tasks are to do. */
  found: { directories: Item[]; files: Item[]; target?: string };
}

async function itemsIn({ run, sourceAt }: Step, batches: readonly Batch[]): Promise<Item[]> {
  return (await Promise.all(batches.map((batch) => toItems(batch, sourceAt(batch.source), run.target)))).flat();
}

/** Has the run pass on the files and directories that it comes to, but for its `own`. */
function spread({ run, found }: Step, own: readonly Item[] = []): void {
  run.elsewhere.directory = (item) => !own.includes(item) && found.directories.push(item) > 0;
  run.elsewhere.file = (item) => void found.files.push(item);
}

/** Works out where each source goes. What the target was at first is kept, or a second try would copy into the first's copy. */
async function start(step: Step): Promise<void> {
  const { run, sources, known, found } = step;
  spread(step);
  found.target = await targetType(run, known.target);
  queueRoots(run, rootsOf(sources, run.options));
}

async function directory(step: Step, batch: Batch): Promise<void> {
  const items = await itemsIn(step, [batch]);
  spread(step, items);
  for (const item of items) queueItem(step.run, item);
}

async function files(step: Step, batch: Batch): Promise<void> {
  const { run } = step;
  const { target, signal, options } = run;
  for (const item of await itemsIn(step, [batch])) {
    // The listing may be hours old, and these two promise not to replace what has come since.
    if (!options.noClobber && !options.update) queueFile(run, item);
    else
      run.add("walk", async () => {
        queueEntry(run, { ...item, existing: await target.stat(item.to, { signal }).catch(ignoring("NotFound")) });
      });
  }
}

async function clashes(step: Step): Promise<void> {
  for (const item of await itemsIn(step, await step.later("clashes"))) step.run.clashes.push({ item });
  await settleClashes(step.run);
}

async function deletions({ run, known, later, sourceAt }: Step): Promise<void> {
  const { target, signal, tally } = run;
  if (known.hasFailed) return tally.warn("nothing was deleted, because a listing or a copy failed");
  const placed = ({ to, path, type }: ReadLater<"extras">): Found => ({
    location: new Location(target.location.origin, to),
    path,
    type,
  });
  run.elsewhere.extra = undefined;
  run.isSourceEmpty = known.isSourceEmpty;
  for (const orphan of await later("orphans")) run.orphans.push(placed(orphan));
  for (const extra of (await later("extras")).map(placed)) {
    run.add("walk", async () => {
      const source = sourceAt(0);
      const isAt = async (end: Endpoint, location: Location): Promise<boolean> => {
        const now = await end.stat(location, { signal }).catch(ignoring("NotFound"));
        return now !== undefined && (now.type === "directory") === (extra.type === "directory");
      };
      // The listing may be hours old. It may have gone since, or have become something else, or have come to the source.
      if ((await isAt(target, extra.location)) && !(await isAt(source, source.location.below(extra.path))))
        await noteExtra(run, source, extra);
    });
  }
  await run.scheduler.drain();
  await deleteExtras(run);
  run.orphans.length = 0;
}

/** Writes what a file or a directory was in the way of, now that those have been deleted. */
async function replacements(step: Step): Promise<void> {
  if (step.known.hasFailed) return;
  for (const item of await itemsIn(step, await step.later("blocked"))) queueItem(step.run, item);
  await step.run.scheduler.drain();
  await settleClashes(step.run);
}

async function attributes({ run, later }: Step): Promise<void> {
  const { origin } = run.target.location;
  const due = (await later("attributes")).map(({ to, ...attributes }) => ({
    location: new Location(origin, to),
    attributes,
  }));
  await settleAttributes(run, due);
}

/** Does a task. Its failures are in the run's tally. */
export async function takeStep(step: Step, task: Task): Promise<void> {
  const { run } = step;
  if ("batch" in task) await run.attempt(() => ({ directory, files })[task.kind](step, task.batch));
  else await run.attempt(() => ({ start, clashes, deletions, replacements, attributes })[task.kind](step));
  await run.scheduler.drain();
}
