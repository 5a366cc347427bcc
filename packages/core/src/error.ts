/** The kinds of failure, the same for every protocol. */
export type UrlErrorCode =
  | "InvalidUrl"
  | "UnknownProtocol"
  | "Unsupported"
  | "Parse"
  | "HostNotFound"
  | "Connection"
  | "Timeout"
  | "LoginIncorrect"
  | "Untrusted"
  | "NotFound"
  | "AlreadyExists"
  | "NotEmpty"
  | "PermissionDenied"
  | "Integrity"
  | "LimitExceeded"
  | "Stopped"
  | "Failed";

/** What a {@link UrlError} can carry beside its code and message. */
export interface UrlErrorOptions {
  reason?: UrlError["reason"];
  operation?: string;
  url?: string | URL;
  detail?: string;
  temporary?: boolean;
  retryAfter?: number;
  cause?: unknown;
}

const BRAND = Symbol.for("urlop.UrlError");

/** The one error that urlop fails with. Branch on `code`; the wording of `message` may change. */
export class UrlError extends Error {
  readonly code: UrlErrorCode;
  /**
   * Which kind of `Connection` error it is, if it is one of these. `ConnectionRefused`: the port was dialled, and took no
   * connection. `NotConnected`: the call needs an open connection, and had none. Later versions may add more.
   */
  readonly reason: "ConnectionRefused" | "NotConnected" | undefined;
  /** The type of the operation that failed, such as `get` or `copy`. */
  readonly operation: string | undefined;
  /** The URL at fault, without its password. */
  readonly url: string | undefined;
  /** The server's own words. */
  readonly detail: string | undefined;
  /** Whether the same request may succeed later. Only these errors are retried. */
  readonly temporary: boolean;
  /** How many milliseconds the server asked to be left alone for. */
  readonly retryAfter: number | undefined;

  constructor(code: UrlErrorCode, message: string, options: UrlErrorOptions = {}) {
    super(message, options.cause === undefined ? undefined : { cause: options.cause });
    this.code = code;
    this.reason = options.reason;
    this.operation = options.operation;
    this.url = options.url?.toString().replace(/^([^/]*\/\/[^/:]*):[^/]*@/, "$1@");
    this.detail = options.detail;
    this.temporary = options.temporary ?? false;
    this.retryAfter = options.retryAfter;
  }

  // A plugin may throw the class of another installed copy of urlop, so instanceof goes by a brand.
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass must keep the ordinary check
    if (this !== UrlError) return Function.prototype[Symbol.hasInstance].call(this, value);
    return typeof value === "object" && value !== null && BRAND in value;
  }
}

Object.defineProperties(UrlError.prototype, {
  name: { value: "UrlError", writable: true, configurable: true },
  [BRAND]: { value: true },
});

/** Copies an error with some fields changed. Errors are never changed in place, since several requests may share one. */
export function amendError(
  error: UrlError,
  changes: UrlErrorOptions & { code?: UrlErrorCode; message?: string },
): UrlError {
  const { operation, url, detail, temporary, retryAfter, cause } = error;
  const message = changes.message ?? error.message;
  const code = changes.code ?? error.code;
  const copy = new UrlError(code, message, {
    reason: code === error.code ? error.reason : undefined,
    operation,
    url,
    detail,
    temporary,
    retryAfter,
    cause,
    ...changes,
  });
  const frames = error.stack?.split(error.message).slice(1).join("");
  if (frames && error.message) copy.stack = `UrlError: ${message}${frames}`;
  return copy;
}

/** Whether `error` is a UrlError with one of the codes. */
export function hasCode(error: unknown, ...codes: UrlErrorCode[]): error is UrlError {
  return error instanceof UrlError && codes.includes(error.code);
}

/** Whether a server would not carry out a request. That says nothing of whether the entry exists. */
export function isRefusal(error: unknown): error is UrlError {
  return hasCode(error, "PermissionDenied", "Unsupported", "Failed") && !error.temporary;
}

/** For `catch`: turns errors with one of the codes into `undefined`, and throws the rest. */
export function ignoreErrors(...codes: UrlErrorCode[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}

/** The `cause` of an error about a setting. It lets the command tell that from a server's fault. */
export class SettingFault extends Error {
  override readonly name = "SettingFault";

  // It goes by name, for a plugin that imports another installed copy of urlop.
  static override [Symbol.hasInstance](value: unknown): boolean {
    return Object(value).name === "SettingFault";
  }
}

/** The error for a setting whose value cannot be used. Its code is `Parse`, and the command takes it for a usage error. */
export function settingError(message: string): UrlError {
  return new UrlError("Parse", message, { cause: new SettingFault(message) });
}

/** The error for a connection that the server ended. Another may well work. */
export function serverClosed(): UrlError {
  return new UrlError("Connection", "the server closed the connection", { temporary: true });
}
