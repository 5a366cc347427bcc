import { UrlError, type UrlErrorCode } from "urlop/plugin";

const reasons = new WeakMap<object, string>();

/**
 * The error for something that the built-in transport cannot do and the system's `ssh` may. It must be thrown before any
 * password has been sent, since the other transport would send it again.
 */
export function needsSystemSsh(code: UrlErrorCode, why: string, detail?: string): UrlError {
  const error = new UrlError(code, `${why}; the setting sftp.transport=auto lets the system's ssh try`, { detail });
  reasons.set(error, why);
  return error;
}

/** Whether an error came from {@link needsSystemSsh}. */
export function isNeedOfSystemSsh(error: unknown): error is UrlError {
  return reasons.has(error as object);
}

/** The message of an error from {@link needsSystemSsh}, without its advice. */
export function reasonFor(need: UrlError): string {
  return reasons.get(need) ?? need.message;
}
