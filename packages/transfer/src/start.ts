// The first step of a transfer: from the operands that the user named to the first pairs.
import { groupBy } from "@urlop/core";
import {
  decideParent,
  mayBeRestarted,
  needsDestination,
  type Operand,
  placeOperand,
  type TargetOperand,
} from "./decide/operand.ts";
import { execute } from "./execute/execute.ts";
import { connectForUpload } from "./execute/split/split.ts";
import { parentOf, type SourcePair, withKnown } from "./pair.ts";
import { dispatch, submit } from "./pipeline.ts";
import type { Run } from "./run.ts";
import { markClaims, NameClaims } from "./walk/claims.ts";
import {
  assertDirectory,
  describeOperand,
  hasMarker,
  listedIn,
  markerFor,
  type NamedSource,
  namedSources,
  statInTarget,
  targetType,
} from "./walk/operands.ts";
import { checkApart } from "./walk/overlap.ts";

/** Whether an operand's entries go straight into the target, where they can meet another operand's. */
function mergesIntoTarget({ glob, contentsOnly }: SourcePair): boolean {
  return glob !== undefined || contentsOnly === true;
}

/** Works through all the operands, and all that is below them. */
export async function start(run: Run): Promise<void> {
  const named = namedSources(run);
  const isOneOfMany = run.sources.length > 1;
  const pairs = await run.map(named, (each) => prepare(run, each, isOneOfMany));
  const claims = new NameClaims();
  if (isOneOfMany && (run.policy.options.files || pairs.some(mergesIntoTarget))) run.claims = claims;

  // Operands that merge into the target run one after another, so that in a clash it is the later one that fails.
  const turns: SourcePair[][] = [[]];
  for (const pair of protectSources(run, pairs)) {
    if (run.claims && mergesIntoTarget(pair)) turns.push([pair], []);
    else turns.at(-1)?.push(pair);
  }
  for (const turn of turns) {
    const placed = groupBy(
      turn.filter((pair) => !mergesIntoTarget(pair)),
      ({ to }) => parentOf(to),
    );
    await run.map([...placed], async ([directory, group]) =>
      submit(run, await markClaims(run, directory, group, claims.in(directory), () => listedIn(run, directory))),
    );
    submit(run, turn.filter(mergesIntoTarget));
    await run.scheduler.drain();
  }
}

/** Marks the operands whose place in the target is another operand, which would be overwritten before it is read. */
function protectSources(run: Run, pairs: readonly SourcePair[]): SourcePair[] {
  const own = run.sources.filter((_, end) => run.endsOf({ end }).areOneHost);
  const urls = new Map(own.length > 1 ? own.map(({ location }) => [location.path, `${location}`]) : []);
  return pairs.map((pair) =>
    urls.has(pair.to) && !mergesIntoTarget(pair) ? withKnown(pair, { rival: urls.get(pair.to) }) : pair,
  );
}

/** Stats an operand and its path in the target, and checks that the two do not overlap. */
async function prepare(run: Run, named: NamedSource, isOneOfMany: boolean): Promise<SourcePair | undefined> {
  const { policy } = run;
  const operand: Operand = {
    pair: await describeOperand(run, named),
    isListed: named.listed !== undefined,
    isOneOfMany,
    hasSlash: run.sourceAt(named.end).ending !== undefined,
  };
  const ends = run.endsOf(operand.pair);
  const destination: TargetOperand = {
    type: needsDestination(operand, policy) ? await targetType(run) : undefined,
    hasSlash: run.target.ending !== undefined,
  };
  // A queued job needs no marker, since it remembers what the target was.
  const marker = !run.handOff && mayBeRestarted(operand, policy, ends) ? markerFor(run, operand.pair) : undefined;
  if (marker && destination.type === "missing") operand.pair.marker = marker.path;
  if (marker && destination.type === "directory" && (await hasMarker(run, marker))) {
    destination.isUnfinished = true;
    run.findings.marker = marker.path;
    run.tally.warn(`going on with an unfinished ${policy.verb} to ${run.target.location}`);
  }
  const placed = placeOperand(operand, destination, policy, ends);
  if (Array.isArray(placed)) return void dispatch(run, placed);

  const pair = await statInTarget(run, placed);
  if (!pair.target && policy.writes) await connectForUpload(run, pair);
  await checkApart(run, pair);
  const needed = decideParent(pair, operand.isListed, policy, ends);
  if (needed === "mustExist")
    await run.once(`parent ${parentOf(pair.to)}`, () => assertDirectory(run, parentOf(pair.to)));
  else if (needed?.kind === "makePath") await execute(run, [needed]);
  else if (needed) return void dispatch(run, [needed]);
  return pair;
}
