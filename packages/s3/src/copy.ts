import { ignoreErrors, UrlError, type UrlInfo, withHeartbeat } from "urlop/plugin";
import type { Bucket } from "./bucket.ts";
import { commit } from "./commit.ts";
import type { RequestControls } from "./handler.ts";
import { multipartUpload } from "./multipart.ts";
import { uriEncode } from "./uri-encoding.ts";

const GIB = 1024 ** 3;
/** CopyObject accepts at most 5 GB. */
const MAX_SINGLE_COPY = 5_000_000_000;
/** The slowest copy that is waited for, in bytes per millisecond. The server may send nothing until it has finished. */
const SLOWEST_COPY = 1000;

/** An object to copy, with its size and version when it was last seen. */
export interface Source extends Pick<UrlInfo, "size" | "version"> {
  bucket: string;
  key: string;
}

/** Copies an object on the server. Fails if the object no longer has `source.version`. */
export async function copy(
  bucket: Bucket,
  source: Source,
  key: string,
  controls: RequestControls,
  onProgress?: (bytes: number) => void,
): Promise<void> {
  const { size, version } = source;
  if (size === undefined) throw new UrlError("Unsupported", "the server gives no size for the object");
  const from = {
    CopySource: uriEncode(`${source.bucket}/${source.key}`).replaceAll("%2F", "/"),
    CopySourceIfMatch: version && `"${version}"`,
  };
  const keepAlive = <T>(work: Promise<T>, bytes: number): Promise<T> =>
    withHeartbeat(work, controls, bytes / SLOWEST_COPY);
  if (size <= MAX_SINGLE_COPY) {
    const before = await bucket.head(key, controls).catch(ignoreErrors("PermissionDenied"));
    return commit(bucket, controls, { key, size, before, likelyVersion: version }, async (call) => {
      const copying = bucket.send(call, (s3, options) =>
        s3.copyObject({ ...from, Bucket: bucket.name, Key: key }, options),
      );
      return (await keepAlive(copying, size)).CopyObjectResult?.ETag;
    });
  }

  // A multipart copy does not carry over the object's headers and metadata.
  const call = { signal: controls.signal, heartbeat: controls.heartbeat };
  const { ContentType, ContentEncoding, ContentDisposition, ContentLanguage, CacheControl, Metadata } =
    await bucket.sendWithRetry(call, (s3, options) =>
      s3.headObject({ Bucket: source.bucket, Key: source.key }, options),
    );
  const object = {
    Key: key,
    ContentType,
    ContentEncoding,
    ContentDisposition,
    ContentLanguage,
    CacheControl,
    Metadata,
  };
  const step = Math.max(GIB, Math.ceil(size / 10_000));
  await multipartUpload(bucket, object, controls, async (upload) => {
    const etags: (string | undefined)[] = [];
    for (let start = 0; start < size; start += step) {
      const end = Math.min(start + step, size);
      const input = { ...upload, ...from, PartNumber: etags.length + 1, CopySourceRange: `bytes=${start}-${end - 1}` };
      const copying = bucket.sendWithRetry(call, (s3, options) => s3.uploadPartCopy(input, options));
      etags.push((await keepAlive(copying, step)).CopyPartResult?.ETag);
      onProgress?.(end);
    }
    return { etags, size };
  });
}
