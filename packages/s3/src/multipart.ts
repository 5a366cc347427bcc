import { createHash } from "node:crypto";
import type { CompletedPart, CreateMultipartUploadRequest } from "@aws-sdk/client-s3";
import { badSetting, ignoring, type ResolvedSettings, UrlError } from "@urlop/core";
import { versionIn } from "@urlop/net/http";
import type { Bucket } from "./bucket.ts";
import { commit } from "./commit.ts";
import type { Call } from "./handler.ts";

const MIB = 1024 * 1024;
const MOST_PARTS = 10_000;
const LEAST_PART = 5 * MIB;
/** S3 takes parts of 5 GiB, but a part is held in memory. */
const LARGEST_PART = 2047 * MIB;
const ABORT_LIMIT_MS = 5000;

/** The size of a part, counted from 0. Where the whole is unknown, parts double after each thousand, to stay few enough. */
export function partSizeFor(settings: ResolvedSettings, total: number | undefined, index: number): number {
  const usual = (settings["s3.partSize"] as number | undefined) ?? 8 * MIB;
  if (usual < LEAST_PART || usual > LARGEST_PART) throw badSetting("the setting s3.partSize must be from 5M to 2047M");
  if (index >= MOST_PARTS || (total ?? 0) > MOST_PARTS * LARGEST_PART)
    throw new UrlError("LimitExceeded", `the file does not fit in ${MOST_PARTS} parts; see the setting s3.partSize`);
  if (total === undefined) return Math.min(usual * 2 ** Math.floor(index / 1000), LARGEST_PART);
  return Math.max(usual, Math.ceil(total / MOST_PARTS / MIB) * MIB);
}

/** What each request for a part names. */
export type UploadName = { Bucket: string; Key: string; UploadId: string };

/** Makes an object of the parts that `send` stores, in order. Whatever goes wrong, the server is told to drop them. */
export async function inParts(
  bucket: Bucket,
  object: Omit<CreateMultipartUploadRequest, "Bucket"> & { Key: string },
  job: Call,
  send: (upload: UploadName) => Promise<{ etags: (string | undefined)[]; size: number }>,
): Promise<void> {
  const [Bucket, { Key }] = [bucket.name, object];
  const before = await bucket.head(Key, job).catch(ignoring("PermissionDenied"));
  const { UploadId } = await bucket.insist({ signal: job.signal, heartbeat: job.heartbeat }, (s3, options) =>
    s3.createMultipartUpload({ ...object, Bucket }, options),
  );
  if (!UploadId) throw new UrlError("Parse", "the server began an upload, and gave it no id");
  const upload = { Bucket, Key, UploadId };
  const end = bucket.beginUpload();
  try {
    const { etags, size } = await send(upload);
    const Parts = etags.map((ETag, at): CompletedPart => ({ ETag, PartNumber: at + 1 }));
    const digests = Buffer.from(etags.map(versionIn).join(""), "hex");
    const likelyVersion = `${createHash("md5").update(digests).digest("hex")}-${Parts.length}`;
    await commit(bucket, job, { key: Key, size, before, likelyVersion }, async (call) => {
      const input = { ...upload, MultipartUpload: { Parts } };
      return (await bucket.ask(call, (s3, options) => s3.completeMultipartUpload(input, options))).ETag;
    });
  } catch (error) {
    await bucket
      .insist({ signal: AbortSignal.timeout(ABORT_LIMIT_MS) }, (s3, options) =>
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
