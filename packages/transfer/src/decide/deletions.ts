import { type gate, groupBy, startTrail } from "@urlop/core";
import { type Extra, type Findings, nameIn, type Pair } from "../pair.ts";
import { type Action, refuse, type Subject } from "./actions.ts";
import type { Policy } from "./policy.ts";

/** An entry of the target that the source is confirmed not to have. */
export type Deletion = Extra & Pick<gate.Removal, "isEmpty" | "isWholeTree">;

const DELETIONS_SKIPPED: Action = { kind: "warn", message: "nothing was deleted, because a listing or a copy failed" };

/** Whether to confirm the extras with the source. After a failure nothing is deleted, so only a check needs to. */
export function confirmsExtras({ reports }: Policy, { hasFailed }: Findings): boolean {
  return reports || !hasFailed;
}

/** Decides on an extra by the gate's verdict: delete it, treat it as a pair after all, or leave it. */
export function decideOnVerdict(
  extra: Subject,
  verdict: gate.Verdict,
  policy: Policy,
): { isDeletable?: boolean; pair?: Pair; actions: Action[]; afterDeletions?: Action } {
  switch (verdict.is) {
    case "gone":
      return { actions: [] };
    case "absent":
      return { isDeletable: true, actions: [] };
    case "unknown": {
      if (policy.reports) return { isDeletable: true, actions: [] };
      if (verdict.error.code !== "PermissionDenied") return { actions: [{ kind: "fail", error: verdict.error }] };
      // Many servers refuse to stat whole classes of names, so this does not hold back the other deletions.
      const message =
        "was kept, since the source refuses to say whether it has that name; remove it yourself, or leave it out with the option filters";
      return { actions: [], afterDeletions: refuse(extra, "target", "PermissionDenied", message) };
    }
    case "alias": {
      const message = `${extra.path} was kept, since it is how the target stores the name ${JSON.stringify(verdict.name)}`;
      return { actions: policy.reports ? [] : [{ kind: "warn", message }] };
    }
    case "present": {
      const { source, target, isHidden } = verdict;
      // A file that was written after the transfer began may be incomplete, so it is left for the next transfer.
      if (!isHidden && Number(source.modified) >= policy.startedAt) return { actions: [] };
      const trail = { ...startTrail(policy.options.followLinks), depth: extra.path.split("/").length };
      return { pair: { ...extra, source, target, trail }, actions: isHidden ? [onHidden(extra)] : [] };
    }
  }
}

/** Many servers hide dot files, which gives only a warning. Any other hidden name makes the listing unreliable. */
function onHidden(extra: Subject): Action {
  const more = "so there may be more that the target lacks";
  return nameIn(extra.path).startsWith(".")
    ? { kind: "warn", message: `${extra.path} was kept: the source has it but does not list it, ${more}` }
    : refuse(extra, "source", "Parse", `the listing is incomplete: this is there but was not listed, ${more}`);
}

/**
 * Decides on all of a transfer's deletions at once, since none is made unless all are safe. It returns them in rounds,
 * each of which must finish before the next: files first, and then directories from the deepest up.
 */
export function decideDeletions(
  deletions: readonly Deletion[],
  orphans: readonly Extra[],
  top: Subject,
  policy: Policy,
  { hasFailed, isSourceEmpty }: Findings,
): Action[][] {
  if (policy.reports) return [deletions.map(({ path }) => ({ kind: "differs", path, reason: "extra" }))];
  if (hasFailed) return [[DELETIONS_SKIPPED]];
  const { force, maxDelete } = policy.options;
  // Only an empty directory counts towards the limit. For any other, its contents count.
  const count = deletions.filter(({ type, isEmpty }) => type !== "directory" || isEmpty).length;
  if (count > 0 && isSourceEmpty && !force) {
    const message = `nothing was deleted, because the source is empty, as a disk that is not mounted would be; the option force deletes all ${count} here`;
    return [[refuse(top, "target", "Failed", message)]];
  }
  if (count > (maxDelete ?? count)) {
    const message = `nothing was deleted, because ${count} would be, and the option maxDelete allows ${maxDelete}`;
    return [[refuse(top, "target", "LimitExceeded", message)]];
  }
  const levelOf = ({ type, path }: Extra): number =>
    type === "directory" ? path.split("/").length : Number.MAX_SAFE_INTEGER;
  return [...groupBy<Deletion, number>([...orphans, ...deletions], levelOf)]
    .sort(([a], [b]) => b - a)
    .map(([, level]) => level.map((extra) => ({ kind: "delete", ...extra })));
}
