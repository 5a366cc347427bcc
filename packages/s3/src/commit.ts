import { UrlError, type UrlInfo } from "@urlop/core";
import { versionIn } from "@urlop/net/http";
import type { Bucket } from "./bucket.ts";
import type { Call } from "./handler.ts";

/** The object that a copy or a multipart upload is to leave. */
export interface Outcome {
  key: string;
  size: number;
  /** Its ETag on a server that makes them in the usual way. */
  likelyVersion?: string;
  /** What was under the key before. */
  before: UrlInfo | undefined;
}

/**
 * Takes a step that makes an object and gives its ETag. It can answer 200 and then fail, and on some clones
 * succeed with an empty answer. So where the answer leaves it open, the object itself is looked at.
 */
export function commit(
  bucket: Bucket,
  job: Call,
  outcome: Outcome,
  step: (call: Call) => Promise<string | undefined>,
): Promise<void> {
  const { key, size, likelyVersion, before } = outcome;
  let wasInDoubt = false;
  return bucket.retrying(job, async () => {
    const call: Call = { signal: job.signal, heartbeat: job.heartbeat };
    let failure: unknown = new UrlError("Failed", "the server did not confirm the object", { temporary: true });
    try {
      if (versionIn(await step(call))) return;
      wasInDoubt = true;
    } catch (error) {
      if (!call.isBlank) failure = error;
      wasInDoubt ||= call.isBlank || Object(error).code === "Connection";
    }
    const now = wasInDoubt ? await bucket.head(key, job) : undefined;
    const isNew = !before || now?.version !== before.version || now?.size !== before.size;
    if (now?.size !== size || !(isNew || (likelyVersion !== undefined && now.version === likelyVersion))) throw failure;
  });
}
