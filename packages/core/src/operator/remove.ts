import type { Endpoint } from "../endpoint/endpoint.ts";
import { hasCode, ignoreErrors } from "../error.ts";
import { pathFilter } from "../filter.ts";
import * as gate from "../gate/index.ts";
import type { Location } from "../url/location.ts";
import type { RemoveOptions } from "./options.ts";

/** Removes one entry or a tree, and reports each entry as it goes. The filters are for what lies below `top`. */
export async function remove(
  endpoint: Endpoint,
  top: Location,
  { recursive, filters }: RemoveOptions,
  signal: AbortSignal,
  onRemoved: (location: Location) => void,
): Promise<void> {
  const isIncluded = await pathFilter(filters);
  const info = recursive ? await endpoint.stat(top, { signal }).catch(ignoreErrors("Unsupported")) : undefined;
  const removals = info
    ? gate.removalsBelow(endpoint, { location: top, path: "", type: info.type }, { filters, isIncluded }, signal)
    : [{ location: top, type: undefined, isWholeTree: false }];
  let firstKept: unknown;
  for await (const { location, type, isWholeTree } of removals) {
    try {
      await gate.remove(endpoint, location, { signal, type, isWholeTree });
    } catch (error) {
      // A directory may have to stay because it could hold hidden entries. The remaining files are still removed.
      if (type !== "directory" || !hasCode(error, "Failed", "NotEmpty")) throw error;
      firstKept ??= error;
      continue;
    }
    onRemoved(location);
  }
  if (firstKept) throw firstKept;
}
