import type { Endpoint } from "../endpoint/endpoint.ts";
import { ignoreErrors } from "../error.ts";
import type { AttributesRequest, PutReceipt } from "../protocol/index.ts";
import type { Location } from "../url/location.ts";

/** The attributes that a copy can keep from its source. */
export type KeptAttributes = Pick<AttributesRequest, "modified" | "permissions" | "original">;

/** Sets the attributes that the target allows. A refusal is ignored: a transfer does not fail over a time or a mode. */
export async function keepAttributes(
  endpoint: Endpoint,
  location: Location,
  attributes: KeptAttributes,
  signal: AbortSignal,
): Promise<void> {
  const { modified, permissions, original } = attributes;
  if ((modified ?? permissions ?? original) === undefined) return;
  try {
    await endpoint.call("operationSetAttributes", location, { modified, permissions, original, signal });
  } catch (error) {
    ignoreErrors("Unsupported", "PermissionDenied", "NotFound", "Failed")(error);
    // The server may have refused only because the time does not fit in 32 bits, so try the mode alone.
    const seconds = Number(modified) / 1000;
    if (seconds < 0 || seconds >= 2 ** 31) await keepAttributes(endpoint, location, { permissions, original }, signal);
  }
}

/** Sets the attributes after a put, except the time if the put's receipt says that it is already set. */
export function finishAttributes(
  endpoint: Endpoint,
  location: Location,
  receipt: unknown,
  attributes: KeptAttributes,
  signal: AbortSignal,
): Promise<void> {
  const { keptModified }: PutReceipt = Object(receipt);
  const { permissions, original } = attributes;
  return keepAttributes(endpoint, location, keptModified ? { permissions, original } : attributes, signal);
}
