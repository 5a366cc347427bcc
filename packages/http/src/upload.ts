import { setTimeout as sleep } from "node:timers/promises";
import type { HttpResponse } from "urlop/net";
import { amendError, type PutRequest, UrlError, withHeartbeat } from "urlop/plugin";
import type { Address } from "./address.ts";
import { assertReplayable, MAX_BUFFERED_SIZE, withBody } from "./body.ts";
import { fetchHeaders, tryHead } from "./fetch-headers.ts";
import { assertNotRedirectedToPage } from "./login-redirect.ts";
import { assertStoredAfterSeeOther } from "./see-other.ts";
import type { Session } from "./session.ts";

/** Apache marks an ETag as weak for a second after a write, and `If-Match` matches no weak one. */
const WEAK_ETAG_MS = 1100;

/** The error for a file that is not the version which a request was to replace. */
export function staleVersion(): UrlError {
  return new UrlError("Integrity", "it no longer has the version that ifVersion names");
}

/** Checks a file's version, since nginx and others ignore a PUT's conditions, and gives the header for those that do not. */
async function conditionFor(
  session: Session,
  address: Address,
  request: PutRequest,
  version: string,
): Promise<Record<string, string>> {
  for (let hasWaited = false; ; hasWaited = true) {
    const { response } = await fetchHeaders(session, address, request);
    if (response.status === 404 || response.status === 410) throw staleVersion();
    if (!response.isOk) throw response.toError();
    const [etag, now] = [response.headers.get("etag")?.trim(), response.describeFile().version];
    if (!etag || now === undefined)
      throw new UrlError("Unsupported", "the server gives the file no version, which ifVersion needs");
    if (now !== version) throw staleVersion();
    if (!etag.startsWith("W/")) return { "If-Match": etag };
    if (hasWaited) return {};
    await withHeartbeat(sleep(WEAK_ETAG_MS, undefined, { signal: request.signal }), request);
  }
}

/**
 * Sends a PUT, and returns its response and the size sent. After a 409, `resolveConflict` may remove the cause, and says whether the PUT
 * is worth sending again.
 */
export function upload(
  session: Session,
  request: PutRequest,
  more: Record<string, string>,
  resolveConflict?: (address: Address) => Promise<boolean>,
): Promise<{ response: HttpResponse; size: number }> {
  const { profile, login } = session;
  const { ifVersion } = request;
  const own = session.addressOf(request);
  const address = profile.redirectedUploads.get(request.path) ?? own;
  let last = address;
  profile.redirectedUploads.delete(request.path);
  return withBody(request, async (body) => {
    // A stream can be sent only once, so a HEAD fetches any authentication challenge first.
    if (body.isSpent === false && login.mayBeChallenged) await tryHead(session, address, request);
    const expectsContinue = body.length > MAX_BUFFERED_SIZE && !profile.refusesExpect;
    // A signed URL may reject any header that the signature does not cover.
    const isConditional = request.exclusive && !request.link?.query;
    const headers = {
      ...more,
      ...(request.contentType && { "Content-Type": request.contentType }),
      ...(ifVersion !== undefined && (await conditionFor(session, address, request, ifVersion))),
      ...(expectsContinue && { Expect: "100-continue" }),
      ...(isConditional && { "If-None-Match": "*" }),
    };
    const onRedirect = (to: Address): void => {
      last = to;
      if (body.isSpent) profile.redirectedUploads.set(request.path, to);
    };
    // A server or its proxy may report a failure after a drop box has consumed the file. A retry would deliver it
    // twice.
    const beforeRepeat = async (failure: HttpResponse): Promise<void> => {
      if (!request.once || (await session.command("HEAD", last, request)).isOk) return;
      const error = failure.toError();
      const message = `${error.message}; the server may have taken the file, so it was not sent again`;
      throw amendError(error, { message, temporary: false });
    };
    const options = { headers, body, onRedirect, beforeRepeat, once: request.once || ifVersion !== undefined };
    const startedAt = performance.now();
    let response = await session.command("PUT", address, request, options);
    if (response.status === 409 && (await resolveConflict?.(last))) {
      assertReplayable(body, response);
      response = await session.command("PUT", address, request, options);
    }
    if (response.status === 502) await beforeRepeat(response);
    if (response.status === 412 && isConditional) throw new UrlError("AlreadyExists", "already exists");
    if (response.status === 412 && ifVersion !== undefined) throw staleVersion();
    if (response.status === 409)
      throw new UrlError("NotFound", "the directory for it is missing, or a directory has its name", {
        detail: response.toError().detail,
      });
    if (response.status === 303)
      await assertStoredAfterSeeOther(
        session,
        request,
        { response, address: last },
        body,
        performance.now() - startedAt,
      );
    else if (!response.isOk) throw response.toError();
    if (response.status === 200) assertNotRedirectedToPage(response, own, last);
    return { response, size: body.length };
  });
}
