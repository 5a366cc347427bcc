import { stopped, UrlError, unlessAborted } from "@urlop/core";

/** The error for work that a signal ended: the signal's own if that is a UrlError, and otherwise `Stopped`. */
export function abortError(signal: AbortSignal): UrlError {
  return signal.reason instanceof UrlError ? signal.reason : stopped(signal.reason);
}

/** Waits for `work`, unless the signal aborts first. */
export async function unlessStopped<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  try {
    return await (signal ? unlessAborted(work, signal) : work);
  } catch (error) {
    throw signal?.aborted ? abortError(signal) : error;
  }
}
