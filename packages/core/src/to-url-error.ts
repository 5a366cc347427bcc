import { UrlError, type UrlErrorCode } from "./error.ts";

const SYSTEM_ERRORS: Record<string, [UrlErrorCode, string, UrlError["reason"]?]> = {
  ENOENT: ["NotFound", "no such file or directory"],
  ENOTDIR: ["NotFound", "not a directory"],
  EISDIR: ["Failed", "is a directory"],
  EEXIST: ["AlreadyExists", "already exists"],
  ENOTEMPTY: ["NotEmpty", "the directory is not empty"],
  EACCES: ["PermissionDenied", "permission denied"],
  EPERM: ["PermissionDenied", "operation not permitted"],
  EROFS: ["PermissionDenied", "read-only file system"],
  ENOSPC: ["Failed", "no space left on device"],
  EDQUOT: ["Failed", "no space left within the disk quota"],
  EFBIG: ["LimitExceeded", "the file is too large for the file system"],
  ENAMETOOLONG: ["LimitExceeded", "the name is too long"],
  ELOOP: ["Failed", "too many levels of symbolic links"],
  EXDEV: ["Unsupported", "cannot rename across file systems"],
  ENOTFOUND: ["HostNotFound", "host not found"],
  EAI_AGAIN: ["HostNotFound", "host not found: the name server gave no answer"],
  EAI_FAIL: ["HostNotFound", "host not found: the name server failed"],
  ECONNREFUSED: ["Connection", "connection refused", "ConnectionRefused"],
  ECONNRESET: ["Connection", "the connection was reset"],
  ECONNABORTED: ["Connection", "the connection was aborted"],
  EPIPE: ["Connection", "the other side closed the connection"],
  EHOSTUNREACH: ["Connection", "no route to the host"],
  ENETUNREACH: ["Connection", "the network is unreachable"],
  EADDRNOTAVAIL: ["Connection", "the address is not available"],
  ETIMEDOUT: ["Timeout", "the connection timed out"],
};

/** Makes a UrlError of anything thrown. Node's file, socket and TLS errors get their matching code. */
export function toUrlError(thrown: unknown): UrlError {
  if (thrown instanceof UrlError) return thrown;
  const { code: errno, message } = Object(thrown) as { code?: unknown; message?: unknown };
  const known = typeof errno === "string" && Object.hasOwn(SYSTEM_ERRORS, errno) ? SYSTEM_ERRORS[errno] : undefined;
  if (known) {
    const [code, text, reason] = known;
    const temporary = code === "Connection" || code === "Timeout" || errno === "EAI_AGAIN";
    return new UrlError(code, text, { reason, cause: thrown, temporary });
  }
  if (typeof errno === "string" && /^ERR_SSL_|^EPROTO$/.test(errno)) return tlsError(thrown, errno);
  const text = typeof thrown === "string" ? thrown : message;
  return new UrlError("Failed", typeof text === "string" && text ? text : "failed, with no reason given", {
    cause: thrown,
  });
}

/** Puts OpenSSL's reason in plain words. */
function tlsError(cause: unknown, code: string): UrlError {
  const why: string = Object(cause).reason ?? /SSL routines:[^:]*:([^:]+)/.exec(`${cause}`)?.[1] ?? code;
  if (/alert.*(certificate|unknown ca|access denied)/.test(why)) {
    const message = `the peer wants a client certificate that it trusts (${why}); see tls.certFile`;
    return new UrlError("LoginIncorrect", message, { cause });
  }
  const isNotTls = /wrong version number|packet length too long/.test(why);
  const message = `TLS failed: ${why}${isNotTls ? "; the other side sent something that is not TLS" : ""}`;
  return new UrlError("Connection", message, { cause, temporary: true });
}
