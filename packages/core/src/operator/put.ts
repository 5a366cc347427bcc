import type { Endpoint } from "../endpoint/endpoint.ts";
import type { Upload } from "../endpoint/upload.ts";
import * as gate from "../gate/index.ts";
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
  const write: gate.Writer = async (opening) => {
    const receipt = await opening.put({ signal, size, data: await upload.open(signal) });
    return { size: upload.bytesDone, receipt };
  };
  if (size === undefined) await endpoint.protocol(signal);
  // Text and bytes need no partial, nor does a store with atomic puts. A protocol without rename cannot have one.
  if (size !== undefined || endpoint.traits.atomicPuts || !(inPlace || endpoint.can("rename"))) {
    await gate.overwrite(endpoint, location, write);
  } else {
    const destination = await gate.findDestination(endpoint, location, signal);
    await gate.writeFile(endpoint, destination, write, { signal, inPlace, stream: upload.data });
  }
  if (!size) emit({ type: "progress", bytesDone: upload.bytesDone, bytesTotal: upload.bytesDone });
}
