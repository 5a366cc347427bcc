import type { Endpoint } from "../endpoint/endpoint.ts";
import { removable } from "../endpoint/tree.ts";
import { ignoring } from "../error.ts";
import { pathFilter } from "../filter.ts";
import type { Location } from "../url/location.ts";
import type { RemoveOptions } from "./options.ts";

/** Removes one entry or a tree, and reports each entry as it goes. */
export async function remove(
  endpoint: Endpoint,
  top: Location,
  { recursive, filters }: RemoveOptions,
  signal: AbortSignal,
  onRemoved: (location: Location) => void,
): Promise<void> {
  const takesPart = await pathFilter(filters);
  const info = recursive ? await endpoint.stat(top, { signal }).catch(ignoring("Unsupported")) : undefined;
  if (info?.type !== "directory" && !takesPart(top.name, false)) return;
  const doomed = info
    ? removable(endpoint, { location: top, path: "", type: info.type }, takesPart, signal)
    : [{ location: top, type: undefined }];
  for await (const { location, type } of doomed) {
    await endpoint.call("operationRemove", location, { signal, type });
    onRemoved(location);
  }
}
