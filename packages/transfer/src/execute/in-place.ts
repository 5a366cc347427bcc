// A write in place empties the old file first, and that file may be the source under another name or URL.
import { gate, haveSameBytes, ignoreErrors } from "@urlop/core";
import type { WriteAction } from "../decide/actions.ts";
import type { Run } from "../run.ts";
import { checkNotItself, couldBeOneTime, overlap } from "../walk/overlap.ts";

const unlessRefused = ignoreErrors("PermissionDenied", "Unsupported", "NotFound", "Failed");

/** Whether the target already has the source's bytes, and so need not be emptied. It throws if it is the source itself. */
export async function isAlreadyInPlace(run: Run, { pair, removesSource }: WriteAction): Promise<boolean> {
  const { signal, target: endpoint } = run;
  const { source: info, target: existing } = pair;
  if (info.type !== "file" || pair.known?.isStream || existing?.type !== "file") return false;
  const isForced = run.policy.options.inPlace && !endpoint.traits.atomicPuts;
  const isAlike = isForced
    ? (existing.size ?? info.size) === (info.size ?? existing.size) || couldBeOneTime(info, existing)
    : existing.size === info.size && info.modified && existing.modified && couldBeOneTime(info, existing);
  if (!isAlike) return false;

  const [source, target] = [run.sourceOf(pair), run.targetOf(pair)];
  const mayBeSame = (existing.size ?? info.size) === (info.size ?? existing.size);
  const isSame = mayBeSame ? await haveSameBytes(source, target, signal).catch(unlessRefused) : undefined;
  if (isSame === false) return false;
  if (isForced) {
    await checkNotItself(run, pair).catch(ignoreErrors("PermissionDenied", "Unsupported"));
  }
  // The target may be a link to the source, which the server shows as a file.
  const isLinked =
    isSame &&
    removesSource &&
    (await gate
      .isSameEntry(source, target, { signal, type: "file" })
      .catch(ignoreErrors("PermissionDenied", "Unsupported")));
  if (isLinked) throw overlap(run, source, "onto");
  return isSame === true;
}
