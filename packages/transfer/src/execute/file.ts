import { gate } from "@urlop/core";
import type { WriteAction } from "../decide/actions.ts";
import type { SourcePair } from "../pair.ts";
import type { Run } from "../run.ts";
import type { Meter } from "../tally.ts";
import { checkNotItself } from "../walk/overlap.ts";
import { withStartedDownload } from "../walk/plain-download.ts";
import { FileAttempts } from "./attempts.ts";
import { isAlreadyInPlace } from "./in-place.ts";
import { FilePartials } from "./partials.ts";
import { recordCopied } from "./reports.ts";

const SMALL_FILE = 256 * 1024;

/** Copies or moves one file. */
export function copyFile(run: Run, action: WriteAction): Promise<void> {
  const { size } = action.pair.source;
  const meter = run.tally.begin(size);
  const work = (): Promise<void> => copyAndSettle(run, action, meter).finally(meter.end);
  if (action.pair.known?.download === "later") {
    const copy = (pair: SourcePair): Promise<void> => copyAndSettle(run, { ...action, pair }, meter);
    return run.largeFiles.run(() => withStartedDownload(run, action.pair, copy).finally(meter.end), run.signal);
  }
  return (size ?? 0) > SMALL_FILE ? run.largeFiles.run(work, run.signal) : work();
}

async function copyAndSettle(run: Run, action: WriteAction, meter: Meter): Promise<void> {
  const { tally, target, signal } = run;
  const { pair, removesSource, mustStay, attributes } = action;
  const copy = run.targetOf(pair);
  const isStaged = gate.isStaged(target, pair.target, run.policy.options.inPlace);
  if (removesSource) await checkNotItself(run, pair);
  if (!isStaged && (await isAlreadyInPlace(run, action))) {
    await gate.keepAttributes(target, copy.location, { ...attributes, modified: pair.source.modified }, signal);
    if (removesSource)
      await gate.removeMovedSource(run.sourceOf(pair), pair.source, { ...copy, size: pair.target?.size }, signal);
    return void tally.summary.unchanged++;
  }

  const partials = await FilePartials.of(run, pair, isStaged);
  const attempts = new FileAttempts(run, action, meter, partials, isStaged);
  const written = await attempts.untilWritten();
  if (!written) return void tally.summary.unchanged++;
  const { size, unseen } = written;
  if (unseen === "missing" && mustStay) throw gate.vanished(copy.location, size, "");
  await partials.clear();
  if (removesSource) {
    const hasReceipt = target.traits.atomicPuts && !unseen;
    await gate.removeMovedSource(
      run.sourceOf(pair),
      attempts.info,
      { ...copy, size, hasReceipt, replaced: pair.target },
      signal,
    );
  } else if (unseen) {
    tally.warn(`${target.location.site} does not show what it is sent, so it was not seen to arrive whole`);
  }
  recordCopied(run, pair, attempts.moved, { type: "file", size });
}
