import { discard, hasCode, ignoring, type Location, partialName, type UrlInfo } from "@urlop/core";
import type { Run } from "./run.ts";

const unlessRefused = ignoring("Unsupported", "PermissionDenied", "Failed", "NotFound");

/** Whether the files that a run writes get their source's time, or nothing if that cannot be found out. */
export function keepsTimes(run: Run, location: Location, existing: UrlInfo): Promise<boolean | undefined> {
  return run.once("keeps times", async () => {
    const keeps = await tryOnExisting(run, location, existing);
    if (keeps === false)
      run.tally.warn(
        `${location.site} does not keep times, so a file of the same size counts as changed only if the source's is newer`,
      );
    return keeps;
  });
}

/** A server may offer to set times and then refuse, so it is tried, by giving a file the time that it already has. */
async function tryOnExisting(run: Run, location: Location, existing: UrlInfo): Promise<boolean | undefined> {
  const { modified, timePrecision } = existing;
  const checkOnly = !run.writes || !location.origin.host || timePrecision !== undefined;
  try {
    await run.target.call("operationSetAttributes", location, { modified, checkOnly, signal: run.signal });
    return true;
  } catch (error) {
    if (hasCode(error, "Unsupported")) return false;
    unlessRefused(error);
    // The refusal may be about this one file, such as another user's, which can be replaced but not given a time.
    return checkOnly ? undefined : tryOnOwnFile(run, location, modified);
  }
}

/** Uses an empty file with a partial's name, so that what a crash leaves is cleared like any other. */
async function tryOnOwnFile({ target, signal }: Run, beside: Location, modified?: Date): Promise<boolean | undefined> {
  const own = beside.parent().resolve(partialName(beside.name));
  const succeeds = (request: Promise<unknown>): Promise<boolean | undefined> => request.then(() => true, unlessRefused);
  try {
    const data = (async function* (): AsyncGenerator<Uint8Array> {})();
    if (!(await succeeds(target.call("operationPut", own, { signal, size: 0, data })))) return undefined;
    return (await succeeds(target.call("operationSetAttributes", own, { modified, signal }))) ?? false;
  } finally {
    await discard(target, own, signal);
  }
}
