import { hasCode, withTimeout } from "urlop/plugin";
import type { Address } from "./address.ts";
import { isEncoded } from "./encoding.ts";
import type { FinalResponse, RequestControls, Session } from "./session.ts";

/** How long a HEAD may go unanswered before a GET is sent in its place. */
const HEAD_LIMIT_MS = 4000;
/** What a GET would be told too. Any other refusal may be only of the method. */
const NOT_ABOUT_THE_METHOD = [401, 407, 425, 429];

/** Sends a HEAD. It gives nothing if the server hangs up, talks nonsense or stays silent. */
export async function tryHead(
  session: Session,
  address: Address,
  controls: RequestControls,
): Promise<FinalResponse | undefined> {
  if (session.profile.ignoresHead) return undefined;
  const limit = new AbortController();
  const stop = (): void => limit.abort(controls.signal.reason);
  controls.signal.addEventListener("abort", stop);
  try {
    const sending = session.send("HEAD", address, { ...controls, signal: limit.signal });
    const ms = Math.min(HEAD_LIMIT_MS, session.context.settings.timeout / 2 || HEAD_LIMIT_MS);
    const final = await withTimeout(sending, ms);
    if (!final) session.profile.ignoresHead = true;
    return final;
  } catch (error) {
    if (controls.signal.aborted || !hasCode(error, "Connection", "Parse")) throw error;
    return undefined;
  } finally {
    controls.signal.removeEventListener("abort", stop);
    limit.abort();
    controls.heartbeat?.();
  }
}

/** Fetches a file's headers with a GET of its first byte. */
async function headersByGet(session: Session, address: Address, controls: RequestControls): Promise<FinalResponse> {
  let final = await session.send("GET", address, controls, { headers: { Range: "bytes=0-0" } });
  await final.response.discard();
  // A 416 for the first byte means an empty file, but not every server gives the size with it.
  if (final.response.status === 416) final = await session.send("GET", address, controls);
  await final.response.discard();
  return { ...final, hasFile: false };
}

/**
 * Fetches the headers with HEAD, or else with GET. A URL that was signed for GET refuses HEAD, and some scripts
 * respond to it with a length of 0.
 */
export async function fetchHeaders(
  session: Session,
  address: Address,
  controls: RequestControls,
): Promise<FinalResponse> {
  const head = await tryHead(session, address, controls);
  if (head) {
    const { status, isOk, length, headers } = head.response;
    if (isOk ? length !== 0 || headers.has("etag") : NOT_ABOUT_THE_METHOD.includes(status)) return head;
  }
  return headersByGet(session, address, controls);
}

/** The size of a file after its upload, if the server shows it. A GET confirms a HEAD that gives another size than was sent. */
export async function storedSizeAt(
  session: Session,
  address: Address,
  controls: RequestControls,
  sent: number,
): Promise<number | undefined> {
  const sizeIn = (final: FinalResponse | undefined): number | undefined =>
    final && [200, 206].includes(final.response.status) && !isEncoded(final.response)
      ? final.response.describeFile().size
      : undefined;
  const unlessRefused = (error: unknown): undefined => {
    if (controls.signal.aborted || hasCode(error, "Timeout")) throw error;
  };
  const size = sizeIn(await tryHead(session, address, controls).catch(unlessRefused));
  if (size === undefined || size === sent) return size;
  return sizeIn(await headersByGet(session, address, controls).catch(unlessRefused)) ?? size;
}
