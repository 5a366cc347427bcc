import { type GetRequest, UrlError } from "@urlop/core";
import { describeFile, type HttpResponse, isEncoded, readRange, refusal } from "@urlop/net/http";
import type { Address } from "./address.ts";
import { checkNotDiverted } from "./diversion.ts";
import type { Session } from "./session.ts";

/** A larger file is in transit for long enough to be worth another look afterwards. */
const TRUSTED_SIZE = 1024 * 1024;

/** Yields a file, or a range of it, exactly as the server sends it. */
export function download(
  session: Session,
  address: Address,
  request: GetRequest,
  more: Record<string, string> = {},
): AsyncGenerator<Uint8Array> {
  return readRange(request, async (range) => {
    const { response, address: reached } = await session.send("GET", address, request, {
      headers: range ? { ...more, Range: range } : more,
    });
    try {
      inspect(session, request, response, range !== undefined);
      // Only a web URL that the user named may lead wherever it likes.
      if (request.path !== request.link?.path) checkNotDiverted(response, address, reached);
      return response;
    } catch (error) {
      await response.discard();
      throw error;
    }
  });
}

function inspect({ habits, context }: Session, request: GetRequest, response: HttpResponse, isRanged: boolean): void {
  const { path, expected, announceModified } = request;
  if (response.status === 416 && isRanged) return;
  // A 202 says that the file is still being fetched from an archive, and its body is a notice.
  if (!response.isOk || response.status === 202) throw refusal(response);
  const { size, modified, version } = describeFile(response);
  if (isEncoded(response) && expected?.size !== undefined && size !== expected.size && !habits.recoded.has(path)) {
    habits.recoded.add(path);
    context.log(
      "error",
      "the server compresses files although it was asked not to, and they are stored as it sends them",
    );
    throw new UrlError("Integrity", "the server sent it compressed, and not in the size that it gave");
  }
  if (!response.isFramed && expected?.size === undefined)
    context.log("error", "the server gives no length, so a download that is cut short would not show");
  // A page that is made on request has a new time on each, and no earlier version to be mixed with.
  const isStored = version !== undefined || response.headers.get("accept-ranges") === "bytes";
  const time = isStored ? (size ?? 0) < TRUSTED_SIZE && modified : expected?.modified;
  if (time) announceModified?.(time);
}
