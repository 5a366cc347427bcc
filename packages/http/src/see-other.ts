// A PUT that is answered with 303 has been stored, or turned away to a page. Only reading it back tells which.
import { createHash } from "node:crypto";
import type { HttpBody, HttpResponse } from "urlop/net";
import { type PutRequest, UrlError } from "urlop/plugin";
import { type Address, displayUrl, resolveRedirect } from "./address.ts";
import type { PutBody } from "./body.ts";
import { endsInLogin, leadsToLogin } from "./login-address.ts";
import { isHtml, redirectedToPage } from "./login-redirect.ts";
import type { FinalResponse, Session } from "./session.ts";

async function hashOf(chunks: ReturnType<HttpBody["chunks"]>, most: number): Promise<string> {
  const hash = createHash("sha256");
  let left = most;
  for await (const chunk of chunks) {
    hash.update(chunk.subarray(0, Math.min(left, chunk.length)));
    left -= chunk.length;
    if (left <= 0) break;
  }
  return hash.digest("hex");
}

/** Whether a response holds the body. Of a stream, only the size, the start and the time can be checked. */
async function holds(response: HttpResponse, body: PutBody, sentAt: number): Promise<boolean> {
  if (response.status !== 200 || (response.length ?? body.length) !== body.length) return false;
  if (body.isSpent === undefined)
    return (await hashOf(response.body(), Infinity)) === (await hashOf(body.chunks(), Infinity));
  const { start } = body;
  const isOlder = Number(response.describeFile().modified) < sentAt;
  if (!start || isOlder || response.length === undefined) return false;
  return (await hashOf(response.body(), start.length)) === (await hashOf([start], start.length));
}

/** Throws unless the file can be fetched from its own address, or from the one that the 303 names. */
export async function assertStoredAfterSeeOther(
  session: Session,
  request: PutRequest,
  { response, address }: Pick<FinalResponse, "response" | "address">,
  body: PutBody,
  tookMs: number,
): Promise<void> {
  const other = resolveRedirect(address, response.headers.get("location") ?? "");
  const isLogin = (page: Address): boolean =>
    leadsToLogin(address, page) || (endsInLogin(page) && !endsInLogin(address));
  if (isLogin(other)) throw redirectedToPage(other);
  // By the server's own clock, which gives only whole seconds.
  const sentAt = Date.parse(response.headers.get("date") ?? "") - tookMs - 2000;
  const fetch = async (from: Address): Promise<FinalResponse & { isSame: boolean }> => {
    const final = await session.send("GET", from, request);
    return { ...final, isSame: await holds(final.response, body, sentAt).finally(() => final.response.discard()) };
  };
  const own = await fetch(address);
  if (own.isSame) return;
  const page = await fetch(other);
  if (page.isSame && !own.response.isOk) return;
  if (isLogin(page.address) || (isHtml(page.response) && page.address.path !== address.path))
    throw redirectedToPage(page.address);
  // A drop box shows nothing, and its receipt is all that there is.
  const isReceipt = page.response.isOk && !own.response.isOk && body.isSpent !== false;
  if (isReceipt && request.once) return;
  const advice = isReceipt ? "; if it takes files as they arrive, use the option inPlace" : "";
  const message = `the server answered by pointing to ${displayUrl(other)}, and does not show what it was sent${advice}`;
  throw new UrlError("Failed", message, { detail: response.toError().detail });
}
