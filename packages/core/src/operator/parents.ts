import { makeDirectories } from "../endpoint/tree.ts";
import type { Location } from "../url/location.ts";
import type { OperationContext } from "./runner.ts";

/** Makes the missing directories above a name, where the protocol needs them. It reports those below the operator's URL. */
export async function makeParents({ endpoint, signal, changed }: OperationContext, name: Location): Promise<void> {
  const { traits } = await endpoint.protocol(signal);
  if (traits?.impliedDirectories || !endpoint.can("mkdir")) return;
  await makeDirectories(endpoint, name.parent(), signal, (made) => {
    if (made.path.length >= endpoint.location.path.length) changed("createdDirectory", made);
  });
}
