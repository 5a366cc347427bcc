import type { HttpResponse } from "urlop/net";
import type { Session } from "./session.ts";

const DEFAULT_LIMIT = 64 * 1024 * 1024;

/** Reads the body of an index page or a multistatus, up to `http.listingLimit`. */
export function readListing({ context }: Session, response: HttpResponse): Promise<Buffer> {
  const limit = context.settings["http.listingLimit"] ?? DEFAULT_LIMIT;
  return response.bytes(limit, "; the setting http.listingLimit allows more");
}
