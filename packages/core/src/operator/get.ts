import { ByteCollector } from "../byte-collector.ts";
import { failureAt } from "../endpoint/endpoint.ts";
import type { ByteRange } from "../endpoint/range.ts";
import { toUrlError } from "../to-url-error.ts";
import { decoderFor } from "./decode.ts";
import type { TextOptions } from "./options.ts";
import type { OperationContext } from "./runner.ts";

/** Reads a file, or a range of it, into memory, up to the `getLimit` setting. */
export async function get(
  { endpoint, location, signal, emit }: OperationContext,
  { offset, length }: ByteRange,
): Promise<Uint8Array> {
  const collector = new ByteCollector(endpoint.settings.getLimit);
  let bytesDone = 0;
  let bytesTotal: number | undefined;
  const announceSize = (size: number): void => {
    bytesTotal = Math.min(Math.max(0, size - (offset ?? 0)), length ?? size);
  };
  try {
    for await (const data of endpoint.get(location, { signal, announceSize, offset, length })) {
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

/** Reads a whole file as text. */
export async function getText(context: OperationContext, { encoding }: TextOptions): Promise<string> {
  const decode = decoderFor(encoding);
  const bytes = await get(context, {});
  try {
    return decode(bytes);
  } catch (error) {
    throw failureAt(context.location, toUrlError(error));
  }
}
