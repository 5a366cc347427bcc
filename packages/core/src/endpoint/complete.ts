import type { UrlInfo } from "../info.ts";
import type { Location } from "../url/location.ts";
import type { Endpoint } from "./endpoint.ts";

/**
 * Fills in the files of a listing that gave only names, by a stat of each. One that fails is left as it is: whatever
 * then reads the file reports why.
 */
export async function completeEntries(
  endpoint: Endpoint,
  directory: Location,
  entries: readonly UrlInfo[],
  signal: AbortSignal,
): Promise<void> {
  if (!(await endpoint.protocol(signal)).traits?.bareListings) return;
  const files = entries.filter(({ type }) => type === "file").values();
  let isHostDown = false;
  const statRemaining = async (): Promise<void> => {
    for (const entry of files) {
      if (isHostDown) return;
      try {
        Object.assign(entry, await endpoint.stat(directory.resolve(entry.name), { signal }));
      } catch (error) {
        signal.throwIfAborted();
        isHostDown ||= Object(error).temporary;
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(endpoint.settings.connections, entries.length) }, statRemaining));
}
