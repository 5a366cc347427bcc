import type { HttpResponse } from "urlop/net";
import { type GetRequest, readHttpRange, UrlError } from "urlop/plugin";
import type { Address } from "./address.ts";
import { isEncoded } from "./encoding.ts";
import { assertNotRedirectedToPage, isLoginPage, redirectedToPage } from "./login-redirect.ts";
import type { Session } from "./session.ts";

/** A larger file takes long enough to download that its time should be checked again afterwards. */
const TRUSTED_SIZE = 1024 * 1024;

/** Yields a file, or a range of it, exactly as the server sends it. */
export function download(
  session: Session,
  address: Address,
  request: GetRequest,
  more: Record<string, string> = {},
): AsyncGenerator<Uint8Array> {
  return readHttpRange(request, async (range) => {
    const final = await session.send("GET", address, request, {
      headers: range ? { ...more, Range: range } : more,
    });
    const { response, address: reached } = final;
    const isNamed = request.path === request.link?.path;
    try {
      if (await isLoginPage(session, request, address, final))
        throw redirectedToPage(reached, isNamed ? "PermissionDenied" : "Failed");
      checkResponse(session, request, response, range !== undefined);
      if (!isNamed) assertNotRedirectedToPage(response, address, reached);
      return response;
    } catch (error) {
      await response.discard();
      throw error;
    }
  });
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
    context.log(
      "error",
      "the server compresses files although it was asked not to, and they are stored as it sends them",
    );
    throw new UrlError("Integrity", "the server sent it compressed, and not in the size that it gave");
  }
  if (!response.isFramed && expected?.size === undefined)
    context.log("error", "the server gives no length, so a download that is cut short would not show");
  // A generated page has a new time on every request, which must not be taken for a change during the download.
  const isStored = version !== undefined || response.headers.get("accept-ranges") === "bytes";
  const time = isStored ? (size ?? 0) < TRUSTED_SIZE && modified : expected?.modified;
  if (time) announceModified?.(time);
}
