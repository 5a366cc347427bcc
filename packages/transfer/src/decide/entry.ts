import { isPartial, type UrlInfo } from "@urlop/core";
import type { Pair, SourcePair } from "../pair.ts";
import { type Action, refuse, type WriteAction } from "./actions.ts";
import { keptAttributes } from "./attributes.ts";
import { ageOf, coarseTimes, compare } from "./compare.ts";
import { whyNoLink } from "./links.ts";
import type { Ends, Policy } from "./policy.ts";

const UNCHANGED: Action = { kind: "unchanged" };
export const NOT_RECURSIVE = "is a directory; the option recursive copies it with all that is in it";

/** Decides the actions for one pair. It does no I/O: where it lacks a fact, the action is a question. */
export function decide(given: Pair, policy: Policy, ends: Ends): Action[] {
  if (!given.source) return decideExtra(given);
  const pair = given as SourcePair;
  const { source, target, known = {} } = pair;
  const isMerged = source.type === "directory" && target?.type === "directory";
  const rival = known.rival ?? (target && !isMerged && known.occupant && `a file from ${known.occupant}`);
  if (rival)
    return [refuse(pair, "source", "AlreadyExists", `it would take the place of ${rival}, which has the same name`)];
  if (known.clash === "waiting" && !policy.reports) return [{ kind: "defer", list: "clashes", item: pair }];
  // The target's listing may hide an entry, so ask for it by name where that would change the decision.
  const isWorthAsking = policy.protectsTarget || (policy.reports && source.name.startsWith("."));
  const mustBeFree = known.clash === "due" || known.occupant !== undefined;
  if (!target && !known.target && (mustBeFree || (isWorthAsking && ends.target.hasStat)))
    return [{ kind: "askTarget", pair }];
  if (known.clash === "due" && target) {
    const message =
      "another name in its directory differs only in case or unusual characters, and the target cannot hold both";
    return [refuse(pair, "source", "AlreadyExists", message)];
  }

  if (source.type === "directory") return decideDirectory(pair, policy, ends);
  const isFile = source.type === "file" || (source.type === "other" && pair.trail.depth === 0 && policy.readsDevices);
  return isFile ? decideFile(pair, policy, ends) : decideOther(pair, policy, ends);
}

function decideExtra({ to, path, target }: Pair): Action[] {
  if (!target) return [];
  return [{ kind: "defer", list: isPartial(target) ? "orphans" : "extras", item: { to, path, type: target.type } }];
}

function decideDirectory(pair: SourcePair, policy: Policy, ends: Ends): Action[] {
  const { target, glob, contentsOnly, trail } = pair;
  const { recursive, filters } = policy.options;
  if (target && target.type !== "directory") return decideBlocked(pair, target, policy);
  if (recursive === false && (trail.depth > 0 || glob === undefined))
    return [refuse(pair, "source", "Failed", NOT_RECURSIVE)];
  const isWhole = !target && glob === undefined && !contentsOnly && !filters?.length;
  return [(isWhole && policy.writes && renameAction(pair, policy, ends)) || { kind: "list", pair }];
}

function decideFile(pair: SourcePair, policy: Policy, ends: Ends): Action[] {
  const { source, target, path, known = {} } = pair;
  const { options, reports } = policy;
  if (known.isChosen) return [copyAction(pair, policy, ends)];
  // FTP takes a bare name that it cannot enter for a file, though it may be a directory that is shut.
  const isBare = ends.source.hasStat && source.size === undefined && source.modified === undefined;
  if (target?.type === "directory" && options.delete && isBare)
    return [
      refuse(pair, "target", "AlreadyExists", "was kept, since the source gives only the name of what is in its place"),
    ];
  if (target?.type === "directory") return decideBlocked(pair, target, policy);
  if (reports && target?.type !== "file") return [{ kind: "differs", path, reason: target ? "type" : "missing" }];
  if (!known.times) {
    const coarse = coarseTimes(pair, policy, ends);
    if (coarse.source || coarse.target) return [{ kind: "askTimes", pair }];
  }
  if (target && options.noClobber && !reports) return [UNCHANGED];
  if (target?.type !== "file") return [copyAction(pair, policy, ends)];

  const age = options.update ? ageOf(source, target, policy, ends) : undefined;
  // At equal times cp leaves the file, while rsync still goes by the size.
  if (age === "older" || (age === "same" && !policy.mirrors)) return [UNCHANGED];
  if (!policy.compares || known.isStream) return [copyAction(pair, policy, ends)];
  const comparison = compare(pair, target, policy, ends);
  if (comparison === "askKeepsTimes" || comparison === "compareBytes") return [{ kind: comparison, pair }];
  if (comparison !== "same")
    return [reports ? { kind: "differs", path, reason: comparison } : copyAction(pair, policy, ends)];

  const attributes = keptAttributes(source, policy, ends);
  const { permissions = target.permissions } = attributes;
  const isModeStale = !reports && target.permissions !== undefined && permissions !== target.permissions;
  return isModeStale ? [UNCHANGED, { kind: "setAttributes", to: pair.to, attributes }] : [UNCHANGED];
}

/** Decides on a link, a socket or a device. */
function decideOther(pair: SourcePair, policy: Policy, ends: Ends): Action[] {
  const { source, target, path } = pair;
  const { options, reports, moves } = policy;
  if (target && options.noClobber && !reports) return [UNCHANGED];
  if (target?.type === "file" && options.update && ageOf(source, target, policy, ends) === "older") return [UNCHANGED];
  if (source.type === "symlink" && options.followLinks)
    return [refuse(pair, "source", "NotFound", "is a link that leads nowhere")];

  const obstacle = source.type === "symlink" ? whyNoLink(pair, ends) : "it is not a regular file";
  if (obstacle && !moves) {
    const hint = source.type === "symlink" ? "; the option followLinks copies what it leads to" : "";
    return [{ kind: "skip", pair, reason: obstacle + hint }];
  }
  if (target?.type === "directory") return decideBlocked(pair, target, policy);
  if (!moves && target?.type === "symlink" && target.linkTarget === source.linkTarget) return [UNCHANGED];
  if (reports)
    return [{ kind: "differs", path, reason: !target ? "missing" : target.type === "symlink" ? "content" : "type" }];
  const made: Action = obstacle
    ? refuse(pair, "source", "Unsupported", `not moved: ${obstacle}`)
    : { kind: "link", ...writeAction(pair, policy, ends) };
  return [renameAction(pair, policy, ends) ?? made];
}

/** Decides on a pair of which one side is a directory and the other is not. */
function decideBlocked(pair: SourcePair, target: UrlInfo, policy: Policy): Action[] {
  const { to, path, trail } = pair;
  const { options, isIncluded } = policy;
  if (policy.reports) return [{ kind: "differs", path, reason: "type" }];
  if (options.noClobber) return [{ kind: "skip", pair, reason: "something of another type is in its place" }];
  // Neither the target that the user named nor an excluded entry is ever deleted to make room.
  const isBelowTop = trail.depth > 0;
  const isExcluded = isBelowTop && !isIncluded(path, target.type === "directory");
  if (options.delete && isBelowTop && !isExcluded) {
    return [
      { kind: "defer", list: "extras", item: { to, path, type: target.type } },
      { kind: "defer", list: "blocked", item: { ...pair, target: undefined } },
    ];
  }
  const hint = isExcluded
    ? ", since the filters leave it alone"
    : policy.mirrors && isBelowTop
      ? "; the option delete would replace it"
      : "";
  const message =
    target.type === "directory"
      ? "is a directory, and cannot be replaced with a file"
      : "is not a directory, and cannot be replaced with one";
  return [refuse(pair, "target", "AlreadyExists", message + hint)];
}

function renameAction(pair: SourcePair, { moves, options }: Policy, ends: Ends): Action | undefined {
  const mayRename = moves && ends.areOneHost && !pair.known?.renameRefused;
  return mayRename ? { kind: "rename", pair, exclusive: options.noClobber === true } : undefined;
}

function copyAction(pair: SourcePair, policy: Policy, ends: Ends): Action {
  const { target, trail } = pair;
  // Inside a tree a device is replaced as a link is, and never written to.
  const isReplaced = target?.type === "other" && trail.depth > 0;
  const written: SourcePair = isReplaced ? { ...pair, target: { ...target, type: "symlink" } } : pair;
  return renameAction(pair, policy, ends) ?? { kind: "copy", ...writeAction(written, policy, ends) };
}

function writeAction(pair: SourcePair, policy: Policy, ends: Ends): WriteAction {
  return {
    pair,
    attributes: keptAttributes(pair.source, policy, ends),
    exclusive: policy.options.noClobber === true,
    removesSource: policy.moves,
    mustStay: policy.mirrors,
  };
}
