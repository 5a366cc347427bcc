import { ignoring, percentEncode, pulsing, UrlError, type UrlInfo } from "@urlop/core";
import type { Bucket } from "./bucket.ts";
import { commit } from "./commit.ts";
import type { Call } from "./handler.ts";
import { inParts } from "./multipart.ts";

const GIB = 1024 ** 3;
/** S3 copies at most 5 GB by one request. */
const LARGEST_WHOLE = 5_000_000_000;
/** The slowest that a server is taken to copy at, in bytes a millisecond. It may say nothing until it has done. */
const SLOWEST_COPY = 1000;

/** An object to copy, and what it was when it was looked at. */
export interface Source extends Pick<UrlInfo, "size" | "version"> {
  bucket: string;
  key: string;
}

/** Copies an object on the server, provided that it is still the same. */
export async function copy(
  bucket: Bucket,
  source: Source,
  key: string,
  job: Call,
  onProgress?: (bytes: number) => void,
): Promise<void> {
  const { size, version } = source;
  if (size === undefined) throw new UrlError("Unsupported", "the server gives no size for the object");
  const from = {
    CopySource: percentEncode(`${source.bucket}/${source.key}`, /[^\w.~/-]+/gu),
    CopySourceIfMatch: version && `"${version}"`,
  };
  const patiently = <T>(work: Promise<T>, bytes: number): Promise<T> =>
    pulsing(work, job.heartbeat, bucket.context.settings.timeout, bytes / SLOWEST_COPY);
  if (size <= LARGEST_WHOLE) {
    const before = await bucket.head(key, job).catch(ignoring("PermissionDenied"));
    return commit(bucket, job, { key, size, before, likelyVersion: version }, async (call) => {
      const copying = bucket.ask(call, (s3, options) =>
        s3.copyObject({ ...from, Bucket: bucket.name, Key: key }, options),
      );
      return (await patiently(copying, size)).CopyObjectResult?.ETag;
    });
  }

  // A copy in parts takes nothing along but the bytes.
  const call = { signal: job.signal, heartbeat: job.heartbeat };
  const { ContentType, ContentEncoding, ContentDisposition, ContentLanguage, CacheControl, Metadata } =
    await bucket.insist(call, (s3, options) => s3.headObject({ Bucket: source.bucket, Key: source.key }, options));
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
  await inParts(bucket, object, job, async (upload) => {
    const etags: (string | undefined)[] = [];
    for (let start = 0; start < size; start += step) {
      const end = Math.min(start + step, size);
      const input = { ...upload, ...from, PartNumber: etags.length + 1, CopySourceRange: `bytes=${start}-${end - 1}` };
      const copying = bucket.insist(call, (s3, options) => s3.uploadPartCopy(input, options));
      etags.push((await patiently(copying, step)).CopyPartResult?.ETag);
      onProgress?.(end);
    }
    return { etags, size };
  });
}
