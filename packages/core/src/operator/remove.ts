import { failureAt } from "../endpoint/endpoint.ts";
import { readListingPatiently } from "../endpoint/tree.ts";
import { hasCode, ignoreErrors, UrlError } from "../error.ts";
import { pathFilter } from "../filter.ts";
import * as gate from "../gate/index.ts";
import type { UrlInfo } from "../info.ts";
import type { RemoveOptions } from "./options.ts";
import type { OperationContext } from "./runner.ts";

/** Removes one entry or a tree, and reports each entry as it goes. The filters are for what lies below it. */
export async function remove(context: OperationContext, { recursive, filters }: RemoveOptions): Promise<void> {
  const { endpoint, location: top, signal } = context;
  const isIncluded = await pathFilter(filters);
  const orListed = async (error: unknown): Promise<UrlInfo> => {
    const listed = hasCode(error, "PermissionDenied") && (await gate.findListed(endpoint, top, signal));
    if (!listed) throw error;
    return listed;
  };
  const info = recursive
    ? await endpoint.stat(top, { signal }).catch(ignoreErrors("Unsupported")).catch(orListed)
    : undefined;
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
    context.changed("removed", location);
  }
  if (firstKept) throw firstKept;
}

/** The paths that {@link remove} would remove, in its order. It fails where that plainly would. */
export async function planRemoval(context: OperationContext, { recursive, filters }: RemoveOptions): Promise<string[]> {
  const { endpoint, location, signal, relative } = context;
  const isIncluded = await pathFilter(filters);
  await endpoint.protocol(signal);
  if (!endpoint.can("remove"))
    throw failureAt(location, new UrlError("Unsupported", `${location.origin.scheme}: does not support remove`));
  const { type } = await endpoint.stat(location, { signal });
  if (!recursive && type === "directory" && (await readListingPatiently(endpoint, location, signal)).entries.length > 0)
    throw failureAt(location, new UrlError("NotEmpty", "the directory is not empty"));
  if (!recursive) return [relative(location)];
  const paths: string[] = [];
  for await (const each of gate.removalsBelow(endpoint, { location, path: "", type }, { filters, isIncluded }, signal))
    paths.push(relative(each.location));
  return paths;
}
