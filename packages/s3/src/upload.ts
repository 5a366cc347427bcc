import { addAbortListener, setMaxListeners } from "node:events";
import { lookup } from "mrmime";
import { hasCode, type PutReceipt, type PutRequest, UrlError } from "urlop/plugin";
import { type Bucket, keyOf } from "./bucket.ts";
import { multipartUpload, partSizeFor, type UploadIdentity } from "./multipart.ts";
import { type Part, PartReader } from "./parts.ts";

/** The most bytes of parts in flight. With large parts, fewer are sent at once. */
const MAX_BYTES_IN_FLIGHT = 256 * 1024 * 1024;

const alreadyExists = (): UrlError => new UrlError("AlreadyExists", "already exists");

/** Stores an object: with one PutObject if it fits in a part, and otherwise as a multipart upload. */
export async function upload(bucket: Bucket, request: PutRequest): Promise<PutReceipt> {
  const { size, signal, heartbeat, pace, exclusive } = request;
  const object = {
    Key: keyOf(request.path),
    ContentType: request.contentType ?? lookup(request.path) ?? "application/octet-stream",
  };
  const reader = new PartReader(request.data, size);
  const first = await reader.next(partSizeFor(bucket.context.settings, size, 0));
  let hasEtag = true;
  if (first.isLast) {
    const input = { ...object, Bucket: bucket.name, Body: first.bytes, ContentMD5: first.md5 };
    const put = (IfNoneMatch?: string): Promise<{ ETag?: string }> =>
      bucket.sendWithRetry({ signal, heartbeat, pace }, (s3, options) =>
        s3.putObject({ ...input, IfNoneMatch }, options),
      );
    const { ETag } = await put(exclusive ? "*" : undefined).catch((error: unknown) => {
      if (!exclusive) throw error;
      // Not every store has conditional writes.
      if (hasCode(error, "Unsupported")) return put();
      throw /^PreconditionFailed/.test(Object(error).detail) ? alreadyExists() : error;
    });
    hasEtag = ETag !== undefined;
  } else {
    await multipartUpload(bucket, object, request, async (name) => {
      const etags = await sendParts(bucket, name, reader, first, request);
      if (exclusive && (await bucket.head(object.Key, request))) throw alreadyExists();
      return { etags, size: reader.count };
    });
  }
  // Write-only credentials are common. With those, the server's check of Content-MD5 is the only confirmation.
  const stored = await bucket.head(object.Key, request).catch((error: unknown) => {
    if (!hasCode(error, "PermissionDenied") || !hasEtag) throw error;
    return { size: reader.count };
  });
  if (!stored && request.once) return { unseen: "missing" };
  if (!stored) throw new UrlError("Failed", "the server took it, but does not have it");
  return { storedSize: stored.size ?? reader.count };
}

async function sendParts(
  bucket: Bucket,
  name: UploadIdentity,
  reader: PartReader,
  first: Part,
  request: PutRequest,
): Promise<(string | undefined)[]> {
  const { settings } = bucket.context;
  const { size, heartbeat, pace } = request;
  const controller = new AbortController();
  const { signal } = controller;
  // Every part in flight adds a listener to this signal.
  setMaxListeners(0, signal);
  const listener = addAbortListener(request.signal, () => controller.abort(request.signal.reason));
  const etags: (string | undefined)[] = [];
  const inFlight = new Set<Promise<void>>();
  const send = async (part: Part, index: number): Promise<void> => {
    const input = { ...name, PartNumber: index + 1, Body: part.bytes, ContentMD5: part.md5 };
    etags[index] = (
      await bucket.sendWithRetry({ signal, heartbeat, pace }, (s3, options) => s3.uploadPart(input, options))
    ).ETag;
    reader.recycle(part);
  };
  const maxConcurrentParts = ({ bytes }: Part): number =>
    Math.max(
      1,
      Math.floor(
        Math.min(settings.ranges, settings.connections / bucket.shared.uploads, MAX_BYTES_IN_FLIGHT / bytes.length),
      ),
    );
  try {
    for (let [part, index] = [first, 0]; ; part = await reader.next(partSizeFor(settings, size, ++index))) {
      while (inFlight.size >= maxConcurrentParts(part)) await Promise.race(inFlight);
      signal.throwIfAborted();
      const sending: Promise<void> = send(part, index)
        .catch((error: unknown) => controller.abort(error))
        .finally(() => inFlight.delete(sending));
      inFlight.add(sending);
      if (part.isLast) break;
    }
    await Promise.all(inFlight);
    signal.throwIfAborted();
    return etags;
  } finally {
    listener[Symbol.dispose]();
    controller.abort(new UrlError("Stopped", "the upload has ended"));
    // Wait for the parts in flight: one that arrived after AbortMultipartUpload would stay stored.
    await Promise.all(inFlight);
  }
}
