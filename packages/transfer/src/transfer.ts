import { Operation, Upload, unlessAborted, type WorkContext } from "@urlop/core";
import { checkOptions, warnOfUnusedOptions } from "./check-options.ts";
import type { Mode } from "./decide/policy.ts";
import { type EndPlan, planEnd } from "./ends.ts";
import type { Transfer, TransferEvent, TransferSummary } from "./events.ts";
import { finish } from "./finish/steps.ts";
import type { CheckOptions, CopyOptions, SyncOptions, TransferEnd } from "./options.ts";
import { type Request, withRun } from "./run.ts";
import { start } from "./start.ts";

interface Source extends Pick<Request, "stream"> {
  ends: readonly TransferEnd[];
}

/** Copies files, trees or a stream: into `to` if that is a directory, and otherwise as `to`. */
export function copy(
  from: TransferEnd | readonly TransferEnd[] | AsyncIterable<Uint8Array | string>,
  to: TransferEnd,
  options: CopyOptions = {},
): Transfer {
  const isStream = Symbol.asyncIterator in Object(from);
  const source = isStream ? { stream: from as Request["stream"], ends: ["-"] } : { ends: [from as TransferEnd].flat() };
  return launch("copy", source, to, options, { delete: false });
}

/** As {@link copy}, by renaming where it can. Otherwise each source is removed only once its copy is verified. */
export function move(from: TransferEnd | readonly TransferEnd[], to: TransferEnd, options: CopyOptions = {}): Transfer {
  return launch("move", { ends: [from].flat() }, to, options, { delete: false, growing: false, followLinks: false });
}

/** Makes the contents of `to` equal to those of `from`, and copies only what differs. */
export function sync(from: TransferEnd, to: TransferEnd, options: SyncOptions = {}): Transfer {
  return launch("sync", { ends: [from] }, to, options, { recursive: true, files: undefined });
}

/** Compares two files or trees. It succeeds when it could compare them; the summary's `differences` are the verdict. */
export function check(from: TransferEnd, to: TransferEnd, options: CheckOptions = {}): Transfer {
  return launch("check", { ends: [from] }, to, options, {
    recursive: true,
    files: undefined,
    delete: false,
    update: false,
  });
}

/** Starts a transfer. `fixed` are the options that its mode decides, whatever the caller gave. */
function launch(
  mode: Mode,
  from: Source,
  to: TransferEnd,
  given: Request["options"],
  fixed: Request["options"],
): Transfer {
  const options = { ...given, ...fixed };
  const { stream, ends } = from;
  // Upload listens for the stream's errors from now on, and closes the stream if the copy never begins.
  const held = stream && new Upload(stream);
  // The transfer waits only for operations that are queued by now. A bad URL fails the operation, and not this call.
  const request = (async (): Promise<Request> => {
    const [target, ...sources] = [to, ...ends].map((end) => planEnd(end, options));
    const registries = new Set([target, ...sources].map((end) => end?.options.registry));
    warnOfUnusedOptions({ copy, move, sync, check }[mode], mode, { ...given }, [...registries]);
    return { mode, options, stream, sources, target: target as EndPlan };
  })();
  request.catch(() => {});
  const operation: Transfer = new Operation({
    type: mode,
    signal: options.signal,
    readOnly: mode === "check",
    work: async (context) => work(await request, context),
    onFinished() {
      void held?.dispose();
      return false;
    },
  });
  setImmediate(() => void operation.run());
  return operation;
}

async function work(request: Request, context: WorkContext<TransferEvent>): Promise<TransferSummary> {
  checkOptions(request.options);
  await unlessAborted(Promise.all([request.target, ...request.sources].map(({ earlier }) => earlier)), context.signal);
  const { tally } = await withRun(request, context, async (run) => {
    await start(run);
    await finish(run);
  });
  tally.progress();
  const error = tally.error(request.mode);
  if (error) throw error;
  return tally.summary;
}
