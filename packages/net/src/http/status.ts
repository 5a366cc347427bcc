import { UrlError, type UrlErrorCode } from "@urlop/core";
import { dateIn } from "./describe.ts";
import type { HttpResponse } from "./types.ts";

const MEANINGS: Record<number, [UrlErrorCode, string]> = {
  401: ["LoginIncorrect", "the login was refused"],
  403: ["PermissionDenied", "permission denied"],
  404: ["NotFound", "no such file or directory"],
  405: ["Unsupported", "the server does not allow this here"],
  407: ["LoginIncorrect", "the proxy wants a login; give it as http://user:password@host:port"],
  408: ["Timeout", "the server gave up waiting for the request"],
  410: ["NotFound", "it is gone"],
  413: ["LimitExceeded", "the file is too large for the server"],
  414: ["LimitExceeded", "the name is too long"],
  423: ["PermissionDenied", "it is locked"],
  425: ["Failed", "the server is not ready with it yet"],
  429: ["Failed", "the server has had too many requests"],
  451: ["PermissionDenied", "it is withheld for legal reasons"],
  501: ["Unsupported", "the server does not support this"],
  503: ["Failed", "the server is not available"],
  504: ["Timeout", "a gateway gave up waiting for the server"],
  507: ["Failed", "no space left on the server"],
};
const TEMPORARY = [408, 425, 429, 502, 503, 504];

/** The wait that `Retry-After` asks for, in milliseconds. A date is read against the server's own clock. */
function retryAfterIn({ headers }: Pick<HttpResponse, "headers">): number | undefined {
  const given = headers.get("retry-after") ?? "";
  if (/^\d+$/.test(given)) return Number(given) * 1000;
  const until = dateIn(given);
  return until && Math.max(0, Number(until) - Number(dateIn(headers.get("date")) ?? Date.now()));
}

/** The error for an unexpected status. The body is not quoted, since it may echo a secret. */
export function statusError(response: Pick<HttpResponse, "status" | "reason" | "headers">): UrlError {
  const { status, reason } = response;
  const [code, meaning] = MEANINGS[status] ?? ["Failed", status >= 500 ? "the server failed" : "the server refused"];
  const retryAfter = retryAfterIn(response);
  const wait =
    retryAfter && TEMPORARY.includes(status)
      ? `, and asks for a wait of ${Math.ceil(retryAfter / 1000)} s (see the setting retryFor)`
      : "";
  return new UrlError(code, meaning + wait, {
    detail: `${status} ${reason}`.trim(),
    temporary: TEMPORARY.includes(status),
    retryAfter,
  });
}
