import { failureAt } from "../endpoint/endpoint.ts";
import { ignoreErrors, UrlError } from "../error.ts";
import * as gate from "../gate/index.ts";
import type { RenameOptions } from "./options.ts";
import { makeParents } from "./parents.ts";
import type { OperationContext } from "./runner.ts";

/** Renames an entry to a path below the operator's URL. */
export async function rename(
  context: OperationContext,
  to: string,
  { parents, noClobber }: RenameOptions,
): Promise<void> {
  const { endpoint, location, signal } = context;
  const target = endpoint.location.below(to);
  if (target.path === location.path) {
    await endpoint.stat(location, { signal });
    if (noClobber) throw failureAt(target, new UrlError("AlreadyExists", "already exists"));
  } else {
    // A missing entry must leave no new directories, and the disk can rename exclusively only what it knows to be a file.
    const needsLook = parents || noClobber;
    const info = needsLook ? await endpoint.stat(location, { signal }).catch(ignoreErrors("Unsupported")) : undefined;
    if (parents && endpoint.can("rename")) await makeParents(context, target);
    await gate.rename(
      endpoint,
      location,
      target,
      needsLook ? { signal, type: info?.type, exclusive: noClobber } : { signal },
    );
  }
  context.changed("itemChanged", target, location);
}
