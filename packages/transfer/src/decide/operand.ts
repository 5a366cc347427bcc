import { childPath, type Findings, nameIn, parentOf, type SourcePair } from "../pair.ts";
import { type Action, refuse } from "./actions.ts";
import type { Ends, Policy } from "./policy.ts";

/** A source that the user named, with the target's own path as its `to`. */
export interface Operand {
  pair: SourcePair;
  /** The operand is one of the paths in the `files` option. */
  isListed: boolean;
  isOneOfMany: boolean;
  /** The URL ended in a slash. */
  hasSlash: boolean;
}

/** The target that the user named. */
export interface TargetOperand {
  type: Findings["target"];
  /** The URL ended in a slash. */
  hasSlash: boolean;
  /** An earlier run of the same transfer created the target, and did not finish. */
  isUnfinished?: boolean;
}

/** Whether the operand's path in the target depends on what the target is, so that it needs a stat first. */
export function needsDestination({ pair, isListed }: Operand, { mirrors }: Policy): boolean {
  return !isListed && !(mirrors && pair.source.type === "directory");
}

/**
 * Whether a rerun could put the operand in the wrong place. A directory is copied as the target if that is missing, but
 * into it once an unfinished first run has created it.
 */
export function mayBeRestarted(operand: Operand, policy: Policy, { target }: Ends): boolean {
  const { source, glob, contentsOnly } = operand.pair;
  const isWholeDirectory = source.type === "directory" && glob === undefined && !contentsOnly && !operand.isOneOfMany;
  return needsDestination(operand, policy) && isWholeDirectory && target.makesDirectories && target.removes;
}

/** Works out an operand's path in the target, as `cp` does. It returns the pair, or the actions to take instead. */
export function placeOperand(
  operand: Operand,
  destination: TargetOperand,
  policy: Policy,
  ends: Ends,
): SourcePair | Action[] {
  const { pair, isListed, isOneOfMany } = operand;
  const { source, path, glob, contentsOnly } = pair;
  const isDirectory = source.type === "directory";
  const isContainer = glob !== undefined || contentsOnly;
  if (isListed) {
    if (path !== "" && !policy.isIncluded(path, isDirectory)) return [];
    const to = path === "" ? pair.to : childPath(pair.to, path);
    // A list made by find names each directory and then its files, so here a directory stands only for itself.
    return isDirectory && policy.options.recursive === false
      ? [{ kind: "makePath", to, mayBeHidden: false }]
      : { ...pair, to };
  }
  // A web URL that ends in a slash may be an index in an unknown format, which a sync must not save as a file.
  if (operand.hasSlash && !isDirectory && policy.mirrors && !policy.reports)
    return [refuse(pair, "source", "Failed", "is not a directory index that can be read; a copy fetches it as a file")];
  const name = nameIn(pair.from);
  if (isOneOfMany && !isContainer && !policy.includesOperand(name, isDirectory))
    return [{ kind: "skip", pair: { ...pair, path: name }, reason: "the filters leave it out" }];
  if (!needsDestination(operand, policy) || destination.isUnfinished) return pair;

  const { makesDirectories, lists, hasStat, impliesDirectories } = ends.target;
  const exists = destination.type !== "missing";
  if (destination.type !== "directory") {
    if (!isOneOfMany && glob === undefined && !(destination.hasSlash && (!isDirectory || exists))) return pair;
    if (exists) return [refuse(pair, "target", "Failed", "is not a directory")];
    const isUnknowable = impliesDirectories || (!lists && !hasStat);
    if (policy.options.parents === false && !isUnknowable)
      return [refuse(pair, "target", "NotFound", "no such directory")];
  }
  if (pair.known?.isStream)
    return [refuse(pair, "target", "Failed", "is a directory; a stream has no name of its own, so give one")];
  // A protocol that lists but cannot make directories is one flat directory, which takes the contents.
  const isFlat = !makesDirectories && lists && !impliesDirectories;
  return isDirectory && (isContainer || isFlat) ? pair : { ...pair, to: childPath(pair.to, name) };
}

/** Decides whether the parent directory of an operand's target must be made, or must already exist. */
export function decideParent(
  { source, target, to, known, ...pair }: SourcePair,
  isListed: boolean,
  policy: Policy,
  ends: Ends,
): Action | "mustExist" | undefined {
  if (target || known?.isSourceMissing) return undefined;
  if (policy.reports) {
    const isMissing = source.type === "directory" && known?.target !== "refused";
    return isMissing ? refuse({ ...pair, to }, "target", "NotFound", "no such directory") : undefined;
  }
  const parent = parentOf(to);
  if (parent.endsWith("/") || !ends.target.makesDirectories || ends.target.impliesDirectories) return undefined;
  // A drop box may hide its directories, and still take a file.
  return policy.options.parents !== false || isListed
    ? { kind: "makePath", to: parent, mayBeHidden: true }
    : "mustExist";
}
