import { type PutRequest, UrlError } from "@urlop/core";
import { type HttpResponse, refusal } from "@urlop/net/http";
import type { Address } from "./address.ts";
import { HELD_SIZE, withBody } from "./body.ts";
import { checkNotDiverted } from "./diversion.ts";
import type { Session } from "./session.ts";

/** Sends a PUT, and gives its answer and how many bytes it held. */
export function upload(
  session: Session,
  request: PutRequest,
  more: Record<string, string>,
): Promise<{ response: HttpResponse; sent: number }> {
  const { habits, login } = session;
  const own = session.addressOf(request);
  const address = habits.moved.get(request.path) ?? own;
  let last = address;
  habits.moved.delete(request.path);
  return withBody(request, async (body) => {
    // A stream can be sent only once, so whatever the server has against it is drawn out first.
    if (body.isSpent === false && login.mayBeChallenged) await session.command("HEAD", address, request);
    const asksFirst = body.length > HELD_SIZE && !habits.refusesExpect;
    const headers = { ...more, ...(asksFirst && { Expect: "100-continue" }) };
    const onRedirect = (to: Address): void => {
      last = to;
      if (body.isSpent) habits.moved.set(request.path, to);
    };
    const response = await session.command("PUT", address, request, { headers, body, onRedirect });
    if (response.status === 409)
      throw new UrlError("NotFound", "the directory for it is missing, or a directory has its name", {
        detail: refusal(response).detail,
      });
    if (!response.isOk) throw refusal(response);
    if (response.status === 200) checkNotDiverted(response, own, last);
    return { response, sent: body.length };
  });
}
