import { ByteCollector } from "../byte-collector.ts";
import { type Endpoint, failureAt } from "../endpoint/endpoint.ts";
import type { WorkEvent } from "../operation/events.ts";
import type { WorkContext } from "../operation/operation.ts";
import { toUrlError } from "../to-url-error.ts";
import type { Location } from "../url/location.ts";

/** Reads a whole file into memory, up to the `getLimit` setting. */
export async function get(
  endpoint: Endpoint,
  location: Location,
  { signal, emit }: WorkContext<WorkEvent>,
): Promise<Uint8Array> {
  const collector = new ByteCollector(endpoint.settings.getLimit);
  let bytesDone = 0;
  let bytesTotal: number | undefined;
  const announceSize = (size: number): void => {
    bytesTotal = size;
  };
  try {
    for await (const data of endpoint.get(location, { signal, announceSize })) {
      collector.add(data, bytesTotal);
      bytesDone += data.length;
      emit({ type: "data", data: Buffer.from(data) });
      emit({ type: "progress", bytesDone, bytesTotal });
    }
  } catch (error) {
    throw failureAt(location, toUrlError(error));
  }
  if (bytesDone === 0 || bytesTotal !== bytesDone) emit({ type: "progress", bytesDone, bytesTotal: bytesDone });
  return collector.bytes();
}
