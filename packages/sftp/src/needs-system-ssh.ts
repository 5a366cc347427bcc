import { UrlError, type UrlErrorCode } from "urlop/plugin";

const marked = new WeakSet<object>();

/**
 * The error for something that the built-in transport cannot do and the system's `ssh` may. It must be thrown before any
 * password has been sent, since the other transport would send it again.
 */
export function needsSystemSsh(code: UrlErrorCode, why: string, detail?: string): UrlError {
  const error = new UrlError(code, `${why}; the setting sftp.transport=auto lets the system's ssh try`, { detail });
  marked.add(error);
  return error;
}

/** Whether an error came from {@link needsSystemSsh}. */
export function isNeedOfSystemSsh(error: unknown): error is UrlError {
  return marked.has(error as object);
}
