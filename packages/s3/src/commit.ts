import { UrlError, type UrlInfo } from "urlop/plugin";
import type { Bucket } from "./bucket.ts";
import { versionFromEtag } from "./etag.ts";
import type { Call, RequestControls } from "./handler.ts";

/** The object that a copy or a multipart upload should produce. */
export interface Outcome {
  key: string;
  size: number;
  /** The ETag that it will have if the server computes ETags as AWS does. */
  likelyVersion?: string;
  /** The object that had the key before, if any. */
  before: UrlInfo | undefined;
}

/**
 * Runs a step that creates an object and returns its ETag: CopyObject or CompleteMultipartUpload. These can fail after
 * sending a 200, and on some S3-compatible servers they succeed with an empty body. When the response is inconclusive,
 * a HEAD of the object decides.
 */
export function commit(
  bucket: Bucket,
  controls: RequestControls,
  outcome: Outcome,
  step: (call: Call) => Promise<string | undefined>,
): Promise<void> {
  const { key, size, likelyVersion, before } = outcome;
  let wasInDoubt = false;
  return bucket.retrying(controls, async () => {
    const call: Call = { signal: controls.signal, heartbeat: controls.heartbeat };
    let failure: unknown = new UrlError("Failed", "the server did not confirm the object", { temporary: true });
    try {
      if (versionFromEtag(await step(call))) return;
      wasInDoubt = true;
    } catch (error) {
      if (!call.isEmpty) failure = error;
      wasInDoubt ||= call.isEmpty || Object(error).code === "Connection";
    }
    const now = wasInDoubt ? await bucket.head(key, controls) : undefined;
    const isNew = !before || now?.version !== before.version || now?.size !== before.size;
    if (now?.size !== size || !(isNew || (likelyVersion !== undefined && now.version === likelyVersion))) throw failure;
  });
}
