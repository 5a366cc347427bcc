import type { HttpResponse } from "urlop/net";
import { ignoreErrors, type UrlInfo } from "urlop/plugin";
import { isEncoded } from "../encoding.ts";
import { fetchHeaders } from "../fetch-headers.ts";
import { nameOf } from "../login-address.ts";
import type { RequestControls, Session } from "../session.ts";

/** What a collection's page may be written in. A file of such a type has the same word at the end of its name. */
const PAGE_TYPE = /(?<=\/x?)htm|(?<=\/)(json|xml)/i;

/** Whether a response may be the page of a collection, and not a file. */
export function mayBeCollection(path: string, { headers }: HttpResponse): boolean {
  const format = PAGE_TYPE.exec(headers.get("content-type") ?? "")?.[0];
  return format !== undefined && !new RegExp(`\\.${format}l?$`, "i").test(path);
}

/**
 * Describes a resource by its headers, for a server that refuses PROPFIND, as nginx does without `dav_ext`. This can show
 * that something is there, but never that nothing is: Apache answers a GET of a collection with 404.
 */
export async function describeByGet(
  session: Session,
  path: string,
  controls: RequestControls,
): Promise<UrlInfo | undefined> {
  const final = await fetchHeaders(session, session.addressOf({ path }), controls).catch(
    ignoreErrors("LoginIncorrect", "Failed", "Parse"),
  );
  if (!final) return undefined;
  const { response, address, start } = final;
  if (nameOf(address) !== nameOf(start)) return undefined;
  if (address.path.endsWith("/"))
    return response.isOk || response.status === 403 ? { name: "", type: "directory" } : undefined;
  // To take a collection for a file would let a MOVE overwrite it, with all that is in it.
  if (![200, 206].includes(response.status) || mayBeCollection(path, response)) return undefined;
  return { name: "", type: "file", ...response.describeFile(), ...(isEncoded(response) && { sizeIsEstimate: true }) };
}
