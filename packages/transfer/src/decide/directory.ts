import { amendError, gate, hasCode, isPartial, joinPath, type Listing, type UrlInfo } from "@urlop/core";
import { childPath, type Deferred, type Directory, type SourcePair } from "../pair.ts";
import { type Action, type Change, type Report, refuse } from "./actions.ts";
import { keptAttributes } from "./attributes.ts";
import type { Ends, Policy } from "./policy.ts";

/** The actions, in order, for a directory that has been listed. Its entries are processed only if `isEntered`. */
export interface DirectoryDecision {
  actions: (Report | Change)[];
  isEntered: boolean;
}

/** Decides from a directory's two listings whether they are usable, and whether the target must be made. */
export function decideListed(directory: Directory, policy: Policy, ends: Ends): DirectoryDecision {
  const { pair, source, target, isSelected } = directory;
  const actions: DirectoryDecision["actions"] = sourceProblems(directory, policy);
  const taken = source.entries.filter((entry) => isSelected(entry) && !isPartial(entry));
  if (directory.trail.depth === 1) {
    // A disk that is new, or not mounted, may still hold something that the user has excluded, such as lost+found.
    if (taken.length === 0) actions.push({ kind: "note", findings: { isSourceEmpty: true } });
    if (pair.glob !== undefined && !source.error && !directory.hasMatch)
      return {
        actions: [...actions, refuse(pair, "source", "NotFound", "nothing here matches the pattern")],
        isEntered: false,
      };
  }
  const judged = target ? decideOnTargetListing(pair, target, policy) : { actions: [], isEntered: true };
  actions.push(...judged.actions);
  if (!judged.isEntered) return { actions, isEntered: false };

  const { makesDirectories, lists, impliesDirectories } = ends.target;
  const isNew = !target || (!pair.target && target.error !== undefined);
  if (isNew && policy.reports) actions.push({ kind: "differs", path: pair.path, reason: "missing" });
  const staysEmpty = taken.length === 0;
  const isUnstorable = isNew && !policy.reports && staysEmpty && impliesDirectories && !makesDirectories && lists;
  if (isUnstorable) actions.push({ kind: "skip", pair, reason: "the target cannot hold an empty directory" });
  // A protocol with neither listings nor directories takes a file at any path.
  else if (isNew && !policy.reports && (makesDirectories || lists))
    actions.push({
      kind: "makeDirectory",
      pair,
      isImplied: impliesDirectories && (!staysEmpty || pair.to.endsWith("/")),
      mayBeHidden: !staysEmpty && !ends.target.isLocal,
    });

  if (!policy.writes) return { actions, isEntered: true };
  const isContainer = pair.glob !== undefined || pair.contentsOnly === true || isUnstorable;
  if (!isContainer && policy.keepsAttributes) {
    const attributes = { ...keptAttributes(pair.source, policy, ends), modified: pair.source.modified };
    actions.push({ kind: "defer", list: "attributes", item: { to: pair.to, attributes } });
  }
  // A directory that was already empty stays if the rules include only certain files.
  const stays = isContainer || (staysEmpty && !gate.includesAllBelow(policy.isIncluded, pair.path));
  if (policy.moves) actions.push({ kind: "defer", list: "emptied", item: { pair, stays } });
  return { actions, isEntered: true };
}

/** Reports the problems in a source listing. The parsed entries are still copied, but a failure prevents deletions. */
function sourceProblems({ pair, source: { entries, error, doubt }, isSelected }: Directory, policy: Policy): Report[] {
  const reports: Report[] = error ? [{ kind: "fail", error }] : [];
  if (doubt)
    reports.push(
      policy.findsExtras ? refuse(pair, "source", "Parse", doubt) : { kind: "warn", pair, message: `: ${doubt}` },
    );
  for (const entry of policy.reports ? [] : entries) {
    if (isPartial(entry) && isSelected(entry))
      reports.push({
        kind: "skip",
        pair: subjectIn(pair, entry),
        reason: "it is the partial of an unfinished transfer",
      });
  }
  return reports;
}

function subjectIn(pair: SourcePair, { name }: UrlInfo): SourcePair {
  return { ...pair, from: childPath(pair.from, name), path: joinPath(pair.path, name) };
}

/**
 * Decides on a failed listing of the target. A plain copy continues, since a drop box has none. A comparison cannot.
 */
export function decideOnTargetListing({ target }: SourcePair, { error }: Listing, policy: Policy): DirectoryDecision {
  if (!error) return { actions: [], isEntered: true };
  const { compares, protectsTarget, reports } = policy;
  if (!target) {
    const message = `${error.message} (on listing the target, to find what only it has)`;
    return { actions: [{ kind: "fail", error: amendError(error, { message }) }], isEntered: !reports };
  }
  const isRefusal = hasCode(error, "PermissionDenied", "Unsupported", "Parse", "Failed", "LimitExceeded");
  if (isRefusal && !compares && !protectsTarget) return { actions: [], isEntered: true };
  return { actions: [{ kind: "fail", error }], isEntered: !protectsTarget && error.code === "Parse" };
}

/**
 * Decides whether to remove a source directory after a move, from a fresh listing of it. `unvisited` are the entries in
 * that listing which the move should have taken, apart from the subdirectories that it entered.
 */
export function decideEmptied(
  { pair, stays }: Deferred["emptied"][number],
  { entries, error }: Listing,
  unvisited: readonly UrlInfo[],
  policy: Policy,
  hasFailed: boolean,
): Action[] {
  if (error && !hasCode(error, "Parse", "NotFound")) return [{ kind: "fail", error }];
  if (entries.length === 0) return stays || error ? [] : [{ kind: "removeEmptied", pair }];
  if (hasFailed || policy.protectsTarget) return [];
  // An entry older than the move should have been in the first listing, so the server truncates or varies listings.
  const missed = unvisited.find((entry) => !isPartial(entry) && !(Number(entry.modified) >= policy.startedAt));
  if (missed) {
    const message = "was not moved, since the first listing of its directory left it out; move it again";
    return [refuse(subjectIn(pair, missed), "source", "Failed", message)];
  }
  if (stays || policy.options.filters?.length) return [];
  return [{ kind: "warn", pair, message: ` was left, since it still holds ${entries[0]?.name}` }];
}
