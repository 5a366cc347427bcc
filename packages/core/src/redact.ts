import { inspect } from "node:util";
import { amendError, type UrlError } from "./error.ts";

/** A shorter password is masked only as a whole word, or it would blot out the letters of every other word. */
const SHORT = 6;

/** Masks a password in text from a plugin or a server, which may echo it. */
export function redact(text: string, password: string | undefined): string {
  if (!password) return text;
  let masked = text;
  for (const form of new Set([password, encodeURIComponent(Buffer.from(password).toString())])) {
    const literal = form.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    masked = masked.replace(new RegExp(form.length < SHORT ? `(?<!\\w)${literal}(?!\\w)` : literal, "g"), "***");
  }
  return masked;
}

/** Masks a password in an error, and drops a cause that would show it. */
export function redactError(error: UrlError, password: string | undefined): UrlError {
  if (!password) return error;
  const cause = inspect(error.cause);
  return amendError(error, {
    message: redact(error.message, password),
    detail: error.detail && redact(error.detail, password),
    cause: redact(cause, password) === cause ? error.cause : undefined,
  });
}
