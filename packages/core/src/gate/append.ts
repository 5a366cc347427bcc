import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { amendError, UrlError } from "../error.ts";
import type { PutReceipt } from "../protocol/index.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";
import { readAheadFor } from "./read-ahead.ts";
import { findDestination, type Writer, writeTargetAt } from "./write.ts";

/** Adds to the end of a file, and checks that the file has grown by at least that much. */
export async function append(
  endpoint: Endpoint,
  name: Location,
  write: Writer,
  { signal, stream, permissions }: { signal: AbortSignal; stream?: unknown; permissions?: number },
): Promise<void> {
  const { location, existing } = await findDestination(endpoint, name, signal);
  const fields = { append: true, once: true, permissions, isDevice: existing?.type === "other" };
  // A stream that reads this same file would never reach its end. Any other is not held back, since it may be a log.
  const readAhead = (): number => (stream && existing?.type === "file" ? readAheadFor(stream, existing, 0) : 0);
  const { size, receipt } = await write(writeTargetAt(endpoint, location, fields, readAhead)).catch(
    (thrown: unknown) => {
      // A caller that retries temporary errors would add a second time what has already arrived.
      throw amendError(toUrlError(thrown), { temporary: false });
    },
  );
  const { storedSize }: PutReceipt = Object(receipt);
  const before = existing?.sizeIsEstimate ? 0 : (existing?.size ?? 0);
  // Others may be appending too, so only a file that is too short proves a fault.
  if (!endpoint.hasExactSizes || storedSize === undefined || storedSize >= before + size) return;
  const message = `${size} bytes were appended to ${before}, but the file now has ${storedSize}`;
  throw failureAt(name, new UrlError("Integrity", message));
}
