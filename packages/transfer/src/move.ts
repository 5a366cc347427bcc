import { failureAt, hasCode, UrlError, type UrlInfo } from "@urlop/core";
import { compareTimes } from "./compare.ts";
import type { Item } from "./item.ts";
import type { Run } from "./run.ts";
import { isSameHost } from "./sameness.ts";

/** Moves an entry by renaming it, where both ends are on one host and that allows it. */
export async function tryRename(run: Run, { source, from, to, info }: Item): Promise<boolean> {
  if (run.mode !== "move" || !isSameHost(source, run.target)) return false;
  try {
    await source.call("operationRename", from, { to: to.path, type: info.type, signal: run.signal });
    return true;
  } catch (error) {
    // Servers give no telling reason when the two names are on different disks. A copy finds out the truth.
    if (hasCode(error, "Unsupported") || (from.origin.host && hasCode(error, "Failed", "PermissionDenied")))
      return false;
    throw error;
  }
}

/** Removes a file whose copy has been verified, unless it has been written to since. */
export async function removeSource(run: Run, { source, from }: Item, copied: UrlInfo): Promise<void> {
  const { signal } = run;
  if (copied.type === "file") {
    const now = await source.stat(from, { signal, followLinks: true }).catch((error: unknown) => {
      if (!hasCode(error, "NotFound", "Unsupported")) throw error;
      return error.code === "NotFound" ? undefined : copied;
    });
    if (!now) return;
    const isResized =
      now.size !== undefined &&
      copied.size !== undefined &&
      now.size !== copied.size &&
      (await source.hasExactSizes(signal));
    if (isResized || (compareTimes(now, copied) ?? "same") !== "same") {
      throw failureAt(from, new UrlError("Integrity", "it changed after it was copied, so it was not removed"));
    }
  }
  await source.call("operationRemove", from, { signal, type: copied.type });
}
