import { gate, groupBy, hasCode, haveSameBytes, ignoreErrors, isRefusal, makeDirectories } from "@urlop/core";
import type { Change, Question } from "../decide/actions.ts";
import { parentOf, type SourcePair, withKnown } from "../pair.ts";
import type { Run } from "../run.ts";
import { withoutEstimate } from "../walk/directory.ts";
import { checkNotItsTarget } from "../walk/overlap.ts";
import { copyLink, makeDirectory, rename } from "./entries.ts";
import { askTimes } from "./exact-times.ts";
import { copyFile } from "./file.ts";
import { keepsTimes } from "./keeps-times.ts";
import { recordCopied } from "./reports.ts";

type Work = Question | Change;
type Kind = Work["kind"];

/** Actions of one kind that are carried out together. */
export type Batch<K extends Kind = Kind> = readonly [Extract<Work, { kind: K }>, ...Extract<Work, { kind: K }>[]];

/** A function for each kind of action, which runs a batch and returns the pairs that must be decided again. */
type Executor = { [K in Kind]: (run: Run, batch: Batch<K>) => Promise<SourcePair[] | undefined> | Promise<void> };

/** The most actions in one batch, for the kinds that a protocol can take several of at once. Others go alone. */
const MAX_BATCH_SIZE: Partial<Record<Kind, number>> = { askTimes: 250 };
const MIN_BATCH_SIZE = 8;

const REAL_RUN: Executor = {
  async askTarget(run, [{ pair }]) {
    const { endpoint, location } = run.targetOf(pair);
    const found = gate.lookUp(endpoint, location, run.signal);
    const { protectsTarget, changesSource } = run.policy;
    // A copy ignores a drop box's refusal to stat, since it keeps its source.
    const unanswered = changesSource ? ignoreErrors("Unsupported") : ignoreErrors("Unsupported", "PermissionDenied");
    const target = await (protectsTarget ? found : found.catch(unanswered));
    return [withKnown({ ...pair, target: target && withoutEstimate(target) }, { target: "asked" })];
  },
  askTimes: (run, batch) =>
    askTimes(
      run,
      batch.map(({ pair }) => pair),
    ),
  askKeepsTimes: async (run, [{ pair }]) => [withKnown(pair, { keepsTimes: await keepsTimes(run, pair) })],
  compareBytes: async (run, [{ pair }]) => [
    withKnown(pair, { sameBytes: await haveSameBytes(run.sourceOf(pair), run.targetOf(pair), run.signal) }),
  ],
  copy: (run, [action]) => copyFile(run, action),
  link: (run, [action]) => copyLink(run, action),
  rename: (run, [action]) => rename(run, action),
  makeDirectory: (run, [action]) => makeDirectory(run, action),
  async makePath(run, [{ to, mayBeHidden }]) {
    const making = run.once(`parent ${to}`, () =>
      makeDirectories(run.target, run.targetOf({ to }).location, run.signal),
    );
    await making.catch((error: unknown) => {
      const isHidden = run.target.traits.local ? hasCode(error, "PermissionDenied") : isRefusal(error);
      if (!mayBeHidden || !isHidden) throw error;
    });
  },
  setAttributes: (run, [action]) =>
    gate.keepAttributes(run.target, run.targetOf(action).location, action.attributes, run.signal),
  async delete(run, [action]) {
    const [{ signal }, { location }, { path, type, isWholeTree }] = [run, run.targetOf(action), action];
    await gate.remove(run.target, location, { signal, type, isWholeTree }).catch(ignoreErrors("NotFound"));
    run.tally.deleted(path, location.href);
  },
  removeEmptied(run, [{ pair }]) {
    const { endpoint, location } = run.sourceOf(pair);
    return gate.remove(endpoint, location, { signal: run.signal, type: "directory" });
  },
};

/** A dry run asks the same questions, and only reports the changes. */
const DRY_RUN: Executor = {
  ...REAL_RUN,
  async copy(run, [{ pair }]) {
    const { size } = pair.source;
    const meter = run.tally.begin(size);
    meter.reach(size ?? 0);
    recordCopied(run, pair, size ?? 0);
    meter.end();
  },
  async link(run, [{ pair, removesSource }]) {
    await checkNotItsTarget(run, pair, removesSource);
    recordCopied(run, pair, 0);
  },
  async rename(_run, [{ pair }]) {
    return [withKnown(pair, { renameRefused: true })];
  },
  makeDirectory: async (run, [{ pair }]) => run.tally.created(pair.path, run.targetOf(pair).location.href),
  delete: async (run, [action]) => run.tally.deleted(action.path, run.targetOf(action).location.href),
  async makePath() {},
  async setAttributes() {},
  async removeEmptied() {},
};

/** Runs a batch, and returns the pairs that must be decided again. A queue's worker runs the same code. */
export async function execute(run: Run, batch: Batch): Promise<SourcePair[]> {
  const carryOut = (run.policy.writes ? REAL_RUN : DRY_RUN)[batch[0].kind] as (
    run: Run,
    batch: Batch,
  ) => Promise<SourcePair[] | undefined>;
  return (await carryOut(run, batch)) ?? [];
}

/** Cuts actions into batches, each within one directory, and enough of them to keep every connection busy. */
export function* batchesOf({ concurrency }: Run, actions: readonly Work[]): Generator<Batch> {
  const gathered: Work[] = [];
  for (const action of actions) {
    if (MAX_BATCH_SIZE[action.kind]) gathered.push(action);
    else yield [action];
  }
  const keyOf = (action: Work): string =>
    "pair" in action
      ? `${action.kind} ${action.pair.end} ${parentOf(action.pair.from)}\0${parentOf(action.pair.to)}`
      : `${action.kind} ${parentOf(action.to)}`;
  for (const group of groupBy(gathered, keyOf).values()) {
    const size = Math.min(
      MAX_BATCH_SIZE[group[0].kind] ?? 1,
      Math.max(MIN_BATCH_SIZE, Math.ceil(group.length / concurrency)),
    );
    for (let at = 0; at < group.length; at += size) yield group.slice(at, at + size) as unknown as Batch;
  }
}

/** A batch that may find more work is scheduled as part of the walk, and any other as work on a file. */
export function workKindOf([{ kind }]: Batch): "walk" | "file" {
  return kind.startsWith("ask") || kind === "compareBytes" || kind === "rename" ? "walk" : "file";
}
