import { Operation, Upload, unlessAborted, type WorkContext } from "@urlop/core";
import { type DueAttributes, settleAttributes } from "./attributes.ts";
import { settleClashes } from "./clashes.ts";
import { deleteExtras } from "./deletion.ts";
import { queueItem } from "./directory.ts";
import { type EndPlan, planEnd } from "./ends.ts";
import type { Transfer, TransferEvent, TransferSummary } from "./events.ts";
import type { Item } from "./item.ts";
import { type CheckOptions, type CopyOptions, checkOptions, type SyncOptions, type TransferEnd } from "./options.ts";
import { queueRoots, rootsOf } from "./roots.ts";
import type { Mode, Run } from "./run.ts";
import { withRun } from "./with-run.ts";

type Stream = NonNullable<Item["stream"]>;

/** Copies files, trees or a stream: into `to` if that is a directory, and otherwise as `to`. */
export function copy(
  from: TransferEnd | readonly TransferEnd[] | AsyncIterable<Uint8Array | string>,
  to: TransferEnd,
  options: CopyOptions = {},
): Transfer {
  return start("copy", from, to, { ...options, delete: false });
}

/** As {@link copy}, by renaming where it can. Otherwise each source is removed only once its copy is verified. */
export function move(from: TransferEnd | readonly TransferEnd[], to: TransferEnd, options: CopyOptions = {}): Transfer {
  return start("move", from, to, { ...options, delete: false, growing: false, followLinks: false });
}

/** Makes the contents of `to` equal to those of `from`, and copies only what differs. */
export function sync(from: TransferEnd, to: TransferEnd, options: SyncOptions = {}): Transfer {
  return start("sync", from, to, { ...options, recursive: true, files: undefined });
}

/** Compares two files or trees. It succeeds when it could compare them; the summary's `differences` are the verdict. */
export function check(from: TransferEnd, to: TransferEnd, options: CheckOptions = {}): Transfer {
  return start("check", from, to, { ...options, recursive: true, files: undefined, delete: false, update: false });
}

function start(mode: Mode, from: Parameters<typeof copy>[0], to: TransferEnd, options: Run["options"]): Transfer {
  const stream = mode === "copy" && Symbol.asyncIterator in Object(from) ? (from as Stream) : undefined;
  // From here on it listens for the stream's errors, and it closes the stream if the copy never begins.
  const held = stream && new Upload(stream);
  // The operators' queues are taken as they are now. A bad URL fails the operation, and not this call.
  const plans = (async (): Promise<EndPlan[]> => {
    const sources = stream ? ["-"] : mode === "copy" || mode === "move" ? [from].flat() : [from];
    return [to, ...(sources as TransferEnd[])].map((end) => planEnd(end, options));
  })();
  plans.catch(() => {});
  const operation: Transfer = new Operation({
    type: mode,
    signal: options.signal,
    readOnly: mode === "check",
    work: async (context) => execute(mode, await plans, stream, options, context),
    onFinished() {
      void held?.dispose();
      return false;
    },
  });
  setImmediate(() => void operation.run());
  return operation;
}

async function execute(
  mode: Mode,
  plans: EndPlan[],
  stream: Stream | undefined,
  options: Run["options"],
  context: WorkContext<TransferEvent>,
): Promise<TransferSummary> {
  checkOptions(options);
  await unlessAborted(Promise.all(plans.map(({ earlier }) => earlier)), context.signal);
  const { tally } = await withRun(mode, plans, options, context, async (run, sources) => {
    // A deletion changes its directory's time.
    const due: DueAttributes[] = [];
    if (options.delete) run.elsewhere.attributes = (location, attributes) => void due.push({ location, attributes });
    queueRoots(run, rootsOf(sources, options, stream));
    await run.scheduler.drain();
    await settleClashes(run);
    if (options.delete) await run.attempt(() => deleteAndUnblock(run));
    await settleAttributes(run, due);
  });
  tally.progress();
  const error = tally.error(mode);
  if (error) throw error;
  return tally.summary;
}

async function deleteAndUnblock(run: Run): Promise<void> {
  if (!(await deleteExtras(run))) return;
  for (const item of run.blocked) queueItem(run, item);
  await run.scheduler.drain();
  await settleClashes(run);
}
