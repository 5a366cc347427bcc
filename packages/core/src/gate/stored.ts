import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { hasCode, UrlError } from "../error.ts";
import type { PutReceipt } from "../protocol/index.ts";
import type { Location } from "../url/location.ts";
import { unrepeatable } from "./send-once.ts";

/** The size that a file should have after a put, and what the protocol answered. */
export interface Sent {
  size: number;
  receipt: unknown;
}

/** A written file. `unseen` is set if the put succeeded but the file could not be seen afterwards. */
export type Written = Pick<PutReceipt, "unseen"> & { size: number };

/** Compares the stored size with the size that was sent, and throws `Integrity` if they differ. */
export async function checkStored(
  endpoint: Endpoint,
  location: Location,
  { size, receipt }: Sent,
  signal: AbortSignal,
): Promise<Written> {
  if (!endpoint.hasExactSizes) return { size };
  let { storedSize, unseen }: PutReceipt = Object(receipt);
  try {
    if (!unseen) storedSize ??= (await endpoint.stat(location, { signal, followLinks: true })).size;
  } catch (error) {
    if (!hasCode(error, "NotFound", "PermissionDenied", "Unsupported")) throw error;
    unseen = error.code === "NotFound" ? "missing" : "hidden";
  }
  if (storedSize === undefined || storedSize === size) return { size, unseen };
  const advice = storedSize === 0 ? "; if the server's sizes are wrong, use the setting checkSize=false" : "";
  throw failureAt(
    location,
    new UrlError("Integrity", `${size} bytes were sent, but ${storedSize} were stored${advice}`),
  );
}

/**
 * The error for a file that disappeared after its upload. It is never retried, since the server may have processed it.
 */
export function vanished(
  location: Location,
  size: number,
  advice = ". Another run may have taken it over; if the server takes files as they arrive, use the option inPlace",
): UrlError {
  const message = `${size} bytes were sent, but the file is no longer there${advice}`;
  return unrepeatable(failureAt(location, new UrlError("Integrity", message)));
}
