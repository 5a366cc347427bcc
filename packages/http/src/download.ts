import type { HttpResponse } from "urlop/net";
import { type GetRequest, readHttpRange, UrlError } from "urlop/plugin";
import type { Address } from "./address.ts";
import { isEncoded } from "./encoding.ts";
import { tryHead } from "./fetch-headers.ts";
import { takeKeptResponse } from "./kept-response.ts";
import { assertNotRedirectedToPage, isLoginPage, redirectedToPage } from "./login-redirect.ts";
import type { Session } from "./session.ts";

/** A larger file takes long enough to download that its time should be checked again afterwards. */
const TRUSTED_SIZE = 1024 * 1024;
const COMPRESSES = "the server compresses files although it was asked not to, and they are stored as it sends them";

/** Yields a file, or a range of it, exactly as the server sends it. `check` may throw to refuse a response. */
export async function* download(
  session: Session,
  address: Address,
  request: GetRequest,
  { headers: more, check }: { headers?: Record<string, string>; check?(response: HttpResponse): void } = {},
): AsyncGenerator<Uint8Array> {
  let isUnframed = false;
  let count = 0;
  const chunks = readHttpRange(request, async (range) => {
    const kept = takeKeptResponse(request);
    const final =
      kept ?? (await session.send("GET", address, request, { headers: range ? { ...more, Range: range } : more }));
    const { response, address: reached } = final;
    const isNamed = request.path === request.link?.path;
    try {
      if (!kept && (await isLoginPage(session, request, final)))
        throw redirectedToPage(reached, isNamed ? "PermissionDenied" : "Failed");
      checkResponse(session, request, response, range !== undefined);
      check?.(response);
      if (kept) acceptKept(session, request, response);
      isUnframed = kept !== undefined && !response.isFramed && !isEncoded(response);
      if (!isNamed) assertNotRedirectedToPage(response, address, reached);
      return response;
    } catch (error) {
      await response.discard();
      throw error;
    }
  });
  for await (const chunk of chunks) {
    count += chunk.length;
    yield chunk;
  }
  if (isUnframed) await assertNotCut(session, address, request, count);
}

/** The headers that the stat described came with these very bytes, so there is no need to ask for the time again. */
function acceptKept({ context }: Session, request: GetRequest, response: HttpResponse): void {
  const { modified } = response.describeFile();
  if (modified) request.announceModified?.(modified);
  if (isEncoded(response) && response.length === undefined) context.log("error", COMPRESSES);
}

/** A body that ends with its connection looks the same when it is cut. A HEAD may have the length that it lacked. */
async function assertNotCut(session: Session, address: Address, request: GetRequest, count: number): Promise<void> {
  const head = await tryHead(session, address, request).catch(() => request.signal.throwIfAborted());
  const size = head?.response.status === 200 ? (head.response.length ?? 0) : 0;
  if (size > count) throw new UrlError("Integrity", `it has ${size} bytes by its size, but ${count} came`);
}

/** Throws for a response that is not the file, and passes on the file's time where that can be relied on. */
function checkResponse(
  { profile, context }: Session,
  request: GetRequest,
  response: HttpResponse,
  isRanged: boolean,
): void {
  const { path, expected, announceModified } = request;
  if (response.status === 416 && isRanged) return;
  // A 202 says that the file is still being fetched from an archive, and its body is a notice.
  if (!response.isOk || response.status === 202) throw response.toError();
  const { size, modified, version } = response.describeFile();
  if (
    isEncoded(response) &&
    expected?.size !== undefined &&
    size !== expected.size &&
    !profile.compressedPaths.has(path)
  ) {
    profile.compressedPaths.add(path);
    context.log("error", COMPRESSES);
    throw new UrlError("Integrity", "the server sent it compressed, and not in the size that it gave");
  }
  if (!response.isFramed && expected?.size === undefined)
    context.log("error", "the server gives no length, so a download that is cut short would not show");
  // A generated page has a new time on every request, which must not be taken for a change during the download.
  const isStored = version !== undefined || response.headers.get("accept-ranges") === "bytes";
  const time = isStored ? (size ?? 0) < TRUSTED_SIZE && modified : expected?.modified;
  if (time) announceModified?.(time);
}
