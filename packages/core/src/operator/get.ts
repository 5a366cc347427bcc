import { constants } from "node:buffer";
import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import { UrlError } from "../error.ts";
import type { WorkEvent } from "../operation/events.ts";
import type { WorkContext } from "../operation/operation.ts";
import type { Location } from "../url/location.ts";

/** Reads a whole file into memory of its own, up to the `getLimit` setting. */
export async function get(
  endpoint: Endpoint,
  location: Location,
  { signal, emit }: WorkContext<WorkEvent>,
): Promise<Uint8Array> {
  const limit = Math.min(endpoint.settings.getLimit, constants.MAX_LENGTH);
  let bytesDone = 0;
  let bytesTotal: number | undefined;
  const announceSize = (size: number): void => {
    bytesTotal = size;
  };

  let bytes = Buffer.alloc(0);
  for await (const data of endpoint.get(location, { signal, announceSize })) {
    const needed = Math.max(bytesDone + data.length, bytesTotal ?? 0);
    if (needed > limit) {
      const message = `the file is larger than the ${limit} bytes that get holds in memory; use read or copy, or raise getLimit`;
      throw failureAt(location, new UrlError("LimitExceeded", message));
    }
    if (needed > bytes.length) bytes = resized(bytes, bytesDone, Math.min(Math.max(needed, bytes.length * 2), limit));
    bytes.set(data, bytesDone);
    bytesDone += data.length;
    emit({ type: "data", data: Buffer.from(data) });
    emit({ type: "progress", bytesDone, bytesTotal });
  }
  if (bytesDone === 0 || bytesTotal !== bytesDone) emit({ type: "progress", bytesDone, bytesTotal: bytesDone });
  return bytes.length === bytesDone ? bytes : resized(bytes, bytesDone, bytesDone);
}

function resized(bytes: Buffer, used: number, size: number): Buffer<ArrayBuffer> {
  const copy = Buffer.allocUnsafeSlow(size);
  bytes.copy(copy, 0, 0, used);
  return copy;
}
