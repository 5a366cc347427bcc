import { createHash } from "node:crypto";
import type { CompletedPart, CreateMultipartUploadRequest } from "@aws-sdk/client-s3";
import { ignoreErrors, settingError, UrlError } from "urlop/plugin";
import type { Bucket } from "./bucket.ts";
import { commit } from "./commit.ts";
import { versionFromEtag } from "./etag.ts";
import type { RequestControls } from "./handler.ts";
import type { S3Context } from "./manifest.ts";

const MIB = 1024 * 1024;
const MAX_PARTS = 10_000;
const MIN_PART = 5 * MIB;
/** S3 takes parts of 5 GiB, but a part is held in memory. */
const LARGEST_PART = 2047 * MIB;
const ABORT_LIMIT_MS = 5000;

/**
 * The size of the part at `index`, from 0. If the total is unknown, the size doubles every 1,000 parts, to stay within
 * 10,000.
 */
export function partSizeFor(settings: S3Context["settings"], total: number | undefined, index: number): number {
  const usual = settings["s3.partSize"] ?? 8 * MIB;
  if (usual < MIN_PART || usual > LARGEST_PART) throw settingError("the setting s3.partSize must be from 5M to 2047M");
  if (index >= MAX_PARTS || (total ?? 0) > MAX_PARTS * LARGEST_PART)
    throw new UrlError("LimitExceeded", `the file does not fit in ${MAX_PARTS} parts; see the setting s3.partSize`);
  if (total === undefined) return Math.min(usual * 2 ** Math.floor(index / 1000), LARGEST_PART);
  return Math.max(usual, Math.ceil(total / MAX_PARTS / MIB) * MIB);
}

/** The parameters that identify a multipart upload. */
export type UploadIdentity = { Bucket: string; Key: string; UploadId: string };

/**
 * Runs a multipart upload, whose parts `send` stores. On any failure the upload is aborted, so that the server drops
 * the parts.
 */
export async function multipartUpload(
  bucket: Bucket,
  object: Omit<CreateMultipartUploadRequest, "Bucket"> & { Key: string },
  controls: RequestControls,
  send: (upload: UploadIdentity) => Promise<{ etags: (string | undefined)[]; size: number }>,
): Promise<void> {
  const [Bucket, { Key }] = [bucket.name, object];
  const before = await bucket.head(Key, controls).catch(ignoreErrors("PermissionDenied"));
  const { UploadId } = await bucket.sendWithRetry(
    { signal: controls.signal, heartbeat: controls.heartbeat },
    (s3, options) => s3.createMultipartUpload({ ...object, Bucket }, options),
  );
  if (!UploadId) throw new UrlError("Parse", "the server began an upload, and gave it no id");
  const upload = { Bucket, Key, UploadId };
  const end = bucket.beginUpload();
  try {
    const { etags, size } = await send(upload);
    const Parts = etags.map((ETag, at): CompletedPart => ({ ETag, PartNumber: at + 1 }));
    const digests = Buffer.from(etags.map((etag) => versionFromEtag(etag)).join(""), "hex");
    const likelyVersion = `${createHash("md5").update(digests).digest("hex")}-${Parts.length}`;
    await commit(bucket, controls, { key: Key, size, before, likelyVersion }, async (call) => {
      const input = { ...upload, MultipartUpload: { Parts } };
      return (await bucket.send(call, (s3, options) => s3.completeMultipartUpload(input, options))).ETag;
    });
  } catch (error) {
    await bucket
      .sendWithRetry({ signal: AbortSignal.timeout(ABORT_LIMIT_MS) }, (s3, options) =>
        s3.abortMultipartUpload(upload, options),
      )
      .catch(() =>
        bucket.context.log("error", `could not abort the upload of ${Key}, so its parts may still be stored`),
      );
    throw error;
  } finally {
    end();
  }
}
