import type { HttpResponse } from "urlop/net";
import { amendError, type PutRequest, UrlError } from "urlop/plugin";
import type { Address } from "./address.ts";
import { assertReplayable, MAX_BUFFERED_SIZE, withBody } from "./body.ts";
import { assertNotRedirectedToPage } from "./login-redirect.ts";
import type { Session } from "./session.ts";

/**
 * Sends a PUT, and returns its response. After a 409, `resolveConflict` may remove the cause, and says whether the PUT
 * is worth sending again.
 */
export function upload(
  session: Session,
  request: PutRequest,
  more: Record<string, string>,
  resolveConflict?: (address: Address) => Promise<boolean>,
): Promise<HttpResponse> {
  const { profile, login } = session;
  const own = session.addressOf(request);
  const address = profile.redirectedUploads.get(request.path) ?? own;
  let last = address;
  profile.redirectedUploads.delete(request.path);
  return withBody(request, async (body) => {
    // A stream can be sent only once, so a HEAD fetches any authentication challenge first.
    if (body.isSpent === false && login.mayBeChallenged) await session.command("HEAD", address, request);
    const expectsContinue = body.length > MAX_BUFFERED_SIZE && !profile.refusesExpect;
    // A signed URL may reject any header that the signature does not cover.
    const isConditional = request.exclusive && !request.link?.query;
    const headers = {
      ...more,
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
    const options = { headers, body, onRedirect, beforeRepeat, once: request.once };
    let response = await session.command("PUT", address, request, options);
    if (response.status === 409 && (await resolveConflict?.(last))) {
      assertReplayable(body, response);
      response = await session.command("PUT", address, request, options);
    }
    if (response.status === 502) await beforeRepeat(response);
    if (response.status === 412 && isConditional) throw new UrlError("AlreadyExists", "already exists");
    if (response.status === 409)
      throw new UrlError("NotFound", "the directory for it is missing, or a directory has its name", {
        detail: response.toError().detail,
      });
    if (!response.isOk) throw response.toError();
    if (response.status === 200) assertNotRedirectedToPage(response, own, last);
    return response;
  });
}
