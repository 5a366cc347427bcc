import type { Endpoint } from "../endpoint/endpoint.ts";
import type { Upload } from "../endpoint/upload.ts";
import { findDestination, isStaged, type Writer, writeFile } from "../endpoint/write.ts";
import type { WorkEvent } from "../operation/events.ts";
import type { WorkContext } from "../operation/operation.ts";
import type { Location } from "../url/location.ts";
import type { PutOptions } from "./options.ts";

/**
 * Writes a file. A stream goes through a partial, since it can fail midway, cannot be sent again, and may be
 * reading the very file that it replaces. Text and bytes go straight to the name.
 */
export async function put(
  endpoint: Endpoint,
  location: Location,
  upload: Upload,
  { inPlace }: PutOptions,
  { signal, emit }: WorkContext<WorkEvent>,
): Promise<void> {
  const { size } = upload;
  upload.onProgress = () => emit({ type: "progress", bytesDone: upload.bytesDone, bytesTotal: size });
  const write: Writer = async (to, permissions) => {
    const receipt = await endpoint.call("operationPut", to, {
      signal,
      size,
      permissions,
      data: await upload.open(signal),
    });
    return { size: upload.bytesDone, receipt };
  };
  if (size === undefined && (await isStaged(endpoint, { location }, { signal, inPlace }))) {
    await writeFile(endpoint, await findDestination(endpoint, location, signal), write, { signal });
  } else {
    await write(location);
  }
  if (!size) emit({ type: "progress", bytesDone: upload.bytesDone, bytesTotal: upload.bytesDone });
}
