import { amendError, type GetRequest, hasCode, type PutReceipt, type PutRequest, UrlError } from "urlop/plugin";
import { isVague } from "../refusal.ts";
import { download } from "../session/download.ts";
import { upload } from "../session/upload.ts";
import { asMissing, type Mainframe, stat, typeIfShown } from "./entries.ts";
import { assertReplaceable } from "./rename.ts";
import { destinationOf, storedPath } from "./stand-ins.ts";

/** Yields a data set or a member. Only the final reply shows that it is whole, and neither system starts at an offset. */
export async function* getRecords(mainframe: Mainframe, request: GetRequest): AsyncGenerator<Uint8Array> {
  const { connection, system } = mainframe;
  const { offset = 0, length = Number.POSITIVE_INFINITY, reuseChunks, isPart } = request;
  if (isPart) throw new UrlError("Unsupported", "the server does not serve several ranges of records at once");
  const path = storedPath(system, request.path);
  const name = await system.nameToTransfer(path).catch(asMissing);
  const { session } = connection;
  let position = 0;
  try {
    for await (const chunk of download(session, name, { type: session.options.type, size: undefined, reuseChunks })) {
      yield chunk.subarray(Math.max(0, offset - position), offset + length - position);
      position += chunk.length;
      if (position > offset + length) return;
    }
  } catch (error) {
    if (!isVague(error) || position > 0) throw error;
    const found = await stat(mainframe, { path }).catch((reason: unknown) => {
      throw hasCode(reason, "NotFound") ? amendError(reason, { detail: error.detail }) : error;
    });
    throw found.type === "directory" ? amendError(error, { message: "is a directory" }) : error;
  }
}

/** Stores a data set or a member, or a partial of one under its stand-in. */
export async function putRecords(mainframe: Mainframe, request: PutRequest): Promise<PutReceipt> {
  const { connection, system } = mainframe;
  const { data, offset, append, durable } = request;
  if (offset) throw new UrlError("Unsupported", "the server cannot resume an upload");
  const destination = destinationOf(request.path);
  const path = storedPath(system, request.path);
  if (destination && (await typeIfShown(mainframe, destination)) === "file") {
    await assertReplaceable(mainframe, destination);
    // A member has several spellings, so by another of the host's names it could be the very source that is then removed.
    if (durable) throw new UrlError("Unsupported", "it exists, and a move renames nothing over a member");
  }
  const name = await system.nameToTransfer(path);
  const { session } = connection;
  const { reply } = await upload(session, name, data, { type: session.options.type, append });
  if (!reply) throw session.controlConnection.failure;
  // A new generation has another number by now.
  return /\(\+\d+\)'?$/.test(name) ? { unseen: "hidden" } : {};
}
