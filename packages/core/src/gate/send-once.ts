import type { Endpoint } from "../endpoint/endpoint.ts";
import { amendError, hasCode, type UrlError } from "../error.ts";
import { toUrlError } from "../to-url-error.ts";

/** Set as the `cause` of an error whose work must not be retried, because it may already have taken effect. */
class Unrepeatable extends Error {}

/** Marks an error so that nothing retries the work that failed with it. */
export function unrepeatable(error: UrlError, message = error.message): UrlError {
  return amendError(error, { message, temporary: false, cause: new Unrepeatable(message, { cause: error.cause }) });
}

/** Whether an error was marked by {@link unrepeatable}. */
export function isUnrepeatable(error: unknown): boolean {
  return Object(error).cause instanceof Unrepeatable;
}

/**
 * Sends a request that is not safe to repeat. After a temporary error or a lost reply, it is sent again only if
 * `hasHappened` shows that the server did not carry it out.
 */
export async function sendOnce(
  endpoint: Endpoint,
  signal: AbortSignal,
  send: () => Promise<unknown>,
  hasHappened: () => Promise<boolean>,
): Promise<void> {
  const backoff = endpoint.backoff(signal);
  for (;;) {
    try {
      await send();
      return;
    } catch (thrown) {
      const error = toUrlError(thrown);
      const isAnswerLost = hasCode(thrown, "Connection", "Timeout") && !/\bcannot connect to /.test(error.message);
      if (signal.aborted || !(error.temporary || isAnswerLost)) throw error;
      // The wait comes first, so that a server which is still at work has time to finish.
      const mayRepeat = await backoff.allowsRetry(error);
      const isDone = await hasHappened().catch((failure: unknown) => {
        if (signal.aborted || isUnrepeatable(failure)) throw failure;
        if (!isAnswerLost) return false;
        const message = `${error.message}; the request may have been carried out, and that could not be checked`;
        throw unrepeatable(error, message);
      });
      if (isDone) return;
      if (!mayRepeat) throw error;
    }
  }
}
