import { hasCode, onAbort, type PutReceipt, type PutRequest, Stopper, stopped, UrlError } from "@urlop/core";
import { lookup } from "mrmime";
import { type Bucket, keyOf } from "./bucket.ts";
import { inParts, partSizeFor, type UploadName } from "./multipart.ts";
import { type Part, PartReader } from "./parts.ts";

/** Fewer parts are sent at once where they are so large that they would hold more memory than this. */
const MOST_IN_FLIGHT = 256 * 1024 * 1024;

/** Stores an object: by one request if it fits in a part, and otherwise by several at once. */
export async function upload(bucket: Bucket, request: PutRequest): Promise<PutReceipt> {
  const { size, signal, heartbeat, pace } = request;
  const object = { Key: keyOf(request.path), ContentType: lookup(request.path) ?? "application/octet-stream" };
  const reader = new PartReader(request.data, size);
  const first = await reader.next(partSizeFor(bucket.context.settings, size, 0));
  let isVouchedFor = true;
  if (first.isLast) {
    const input = { ...object, Bucket: bucket.name, Body: first.bytes, ContentMD5: first.md5 };
    const { ETag } = await bucket.insist({ signal, heartbeat, pace }, (s3, options) => s3.putObject(input, options));
    isVouchedFor = ETag !== undefined;
  } else {
    await inParts(bucket, object, request, async (name) => ({
      etags: await sendParts(bucket, name, reader, first, request),
      size: reader.count,
    }));
  }
  // Keys that may only write are common, and then the checked hashes are all the proof that there is.
  const stored = await bucket.head(object.Key, request).catch((error: unknown) => {
    if (!hasCode(error, "PermissionDenied") || !isVouchedFor) throw error;
    return { size: reader.count };
  });
  if (!stored) throw new UrlError("Failed", "the server took it, but does not have it");
  return { storedSize: stored.size ?? reader.count };
}

async function sendParts(
  bucket: Bucket,
  name: UploadName,
  reader: PartReader,
  first: Part,
  request: PutRequest,
): Promise<(string | undefined)[]> {
  const { settings } = bucket.context;
  const { size, heartbeat, pace } = request;
  const stopper = new Stopper();
  const { signal } = stopper;
  const unlisten = onAbort(request.signal, () => stopper.abort(request.signal.reason));
  const etags: (string | undefined)[] = [];
  const flying = new Set<Promise<void>>();
  const send = async (part: Part, index: number): Promise<void> => {
    const input = { ...name, PartNumber: index + 1, Body: part.bytes, ContentMD5: part.md5 };
    etags[index] = (
      await bucket.insist({ signal, heartbeat, pace }, (s3, options) => s3.uploadPart(input, options))
    ).ETag;
    reader.recycle(part);
  };
  const lanes = ({ bytes }: Part): number =>
    Math.max(
      1,
      Math.floor(
        Math.min(settings.ranges, settings.connections / bucket.shared.uploads, MOST_IN_FLIGHT / bytes.length),
      ),
    );
  try {
    for (let [part, index] = [first, 0]; ; part = await reader.next(partSizeFor(settings, size, ++index))) {
      while (flying.size >= lanes(part)) await Promise.race(flying);
      signal.throwIfAborted();
      const flight: Promise<void> = send(part, index)
        .catch((error: unknown) => stopper.abort(error))
        .finally(() => flying.delete(flight));
      flying.add(flight);
      if (part.isLast) break;
    }
    await Promise.all(flying);
    signal.throwIfAborted();
    return etags;
  } finally {
    unlisten();
    stopper.abort(stopped());
    // A part that landed after the abort would stay stored.
    await Promise.all(flying);
  }
}
