import { UrlError } from "../error.ts";
import type { SignedUrlOptions } from "./options.ts";
import type { OperationContext } from "./runner.ts";

const METHODS = ["GET", "HEAD", "PUT", "DELETE"] as const;
const SECONDS: Record<string, number> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** Checks the options, and asks the protocol for a signed URL. */
export function signedUrl(
  { endpoint, location, signal }: OperationContext,
  { expiresIn: given = "1h", method: name = "GET" }: SignedUrlOptions,
): Promise<string> {
  const [, count, unit = ""] = /^(\d+(?:\.\d+)?) ?([smhd]?)$/.exec(`${given}`) ?? [];
  const expiresIn = Math.floor(Number(count) * (SECONDS[unit] ?? 1));
  if (!(expiresIn >= 1))
    throw new UrlError("Parse", "the option expiresIn must be a number of seconds, or a time such as 15m or 7d");
  const method = METHODS.find((each) => each === `${name}`.toUpperCase());
  if (!method) throw new UrlError("Parse", `the option method must be one of ${METHODS.join(", ")}`);
  return endpoint.call("operationSignedUrl", location, { expiresIn, method, signal });
}
