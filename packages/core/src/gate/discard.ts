import { unlessAborted } from "../abort.ts";
import type { Endpoint } from "../endpoint/endpoint.ts";
import type { UrlInfo } from "../info.ts";
import type { Location } from "../url/location.ts";

/** How long a stopped operation waits for the clean-up, which then continues in the background. */
const STOP_GRACE_MS = 20;
const CLEAN_UP_LIMIT_MS = 3000;

/** Removes a partial or a marker. It gives the error instead of throwing it. */
export function discard(
  endpoint: Endpoint,
  partial: Location,
  signal: AbortSignal,
  type: UrlInfo["type"] = "file",
): Promise<unknown> {
  return cleanUp(endpoint, signal, (limit) => endpoint.call("operationRemove", partial, { signal: limit, type }));
}

/** Renames a partial to another partial's name. A failure is ignored. */
export async function renamePartial(
  endpoint: Endpoint,
  partial: Location,
  to: Location,
  signal: AbortSignal,
): Promise<void> {
  await cleanUp(endpoint, signal, (limit) =>
    endpoint.call("operationRename", partial, { signal: limit, to: to.path, type: "file" }),
  );
}

/** Runs a clean-up whose failure is harmless. It continues after a stop, but the stop waits for it only briefly. */
async function cleanUp(
  endpoint: Endpoint,
  signal: AbortSignal,
  work: (limit: AbortSignal) => Promise<void>,
): Promise<unknown> {
  const chore = work(AbortSignal.timeout(CLEAN_UP_LIMIT_MS)).catch((error: unknown) => error);
  endpoint.addChore(chore);
  return unlessAborted(chore, signal, STOP_GRACE_MS).catch(() => {});
}
