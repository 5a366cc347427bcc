import { toUrlError, type Upload, UrlError } from "@urlop/core";
import { recover } from "../session/abort.ts";
import { sizeOf } from "../session/attributes.ts";
import { download } from "../session/download.ts";
import { upload } from "../session/upload.ts";
import type { ClientConnection } from "./connection.ts";
import { type FtpTransferOptions, fromCaller, limited, typeFor } from "./contents.ts";
import type { CommandContext } from "./queue.ts";
import { withRetries, withShortAsCut } from "./retry.ts";
import { Rewindable } from "./rewindable.ts";

/** Stores a file over as many tries as it takes. Each goes on from what the server has, once that has been read back. */
export async function putResuming(
  connection: ClientConnection,
  context: CommandContext,
  path: string,
  source: Upload,
  options: FtpTransferOptions & { append: boolean },
): Promise<void> {
  typeFor(context.session(), options);
  if (options.append || options.offset)
    throw new UrlError(
      "Parse",
      "the option resume is not valid with append or an offset, since it takes the whole file and finds the offset itself",
    );
  const data = new Rewindable(await context.waitFor(source.open(context.controls.signal)), source.size !== undefined);
  source.onProgress = () => context.emit({ type: "progress", bytesDone: source.bytesDone, bytesTotal: source.size });
  let canResume = true;

  const startOver = (why: string): void => {
    if (data.earliest > 0)
      throw new UrlError(
        "Integrity",
        `cannot resume, since ${why}, and the stream has been read too far to start again`,
      );
    connection.log("info", `${path} is sent from its start, since ${why}`);
    data.proven = 0;
  };

  const store = async (attempt: CommandContext): Promise<void> => {
    const obstacle = canResume ? await checkStored(attempt, path, data) : "the server does not resume uploads";
    if (obstacle) startOver(obstacle);
    if (await sendRest(attempt, path, data)) return;
    canResume = false;
    await store(attempt);
  };
  await withRetries(connection, context, () => data.proven + data.length, store);
  if (!source.size) context.emit({ type: "progress", bytesDone: source.bytesDone, bytesTotal: source.bytesDone });
}

/**
 * Compares the server's file with the data, and says why it cannot be continued, if so. Its size proves nothing even after a
 * cut: a server that stages uploads, as Pure-FTPd can, still shows the old file.
 */
async function checkStored(attempt: CommandContext, path: string, data: Rewindable): Promise<string | undefined> {
  const session = attempt.session();
  const size = (await sizeOf(session, path)) ?? 0;
  if (size < Math.max(data.proven, data.earliest)) return "the server shows less of the file than it was sent";
  if (size === data.proven) return undefined;
  const rest = download(session, path, { type: "binary", offset: data.proven, size });
  const stored = limited(session, "download", withShortAsCut(rest, size - data.proven));
  try {
    const agrees = await data.agreesWith(stored, (own) => fromCaller(attempt, own));
    await recover(session);
    if (!agrees) return "the file on the server is not the start of this data";
  } catch (error) {
    const isRefused = error instanceof UrlError && !error.temporary && (error.detail || error.code === "Integrity");
    if (!isRefused || data.failure) throw error;
    await recover(session);
    return "the file on the server cannot be read back";
  }
  // The session that was cut may still be writing what it had received, and some servers remove a file that is fetched.
  if ((await sizeOf(session, path)) === data.proven) return undefined;
  throw new UrlError("Integrity", "the file changed on the server while it was being compared", { temporary: true });
}

/** Sends the data from where it is proven. It gives `false` if the server refused that offset, or ignored it. */
async function sendRest(attempt: CommandContext, path: string, data: Rewindable): Promise<boolean> {
  const session = attempt.session();
  const offset = data.proven;
  let isAccepted = false;
  const rest = (async function* (): AsyncGenerator<Uint8Array> {
    isAccepted = true;
    yield* data.from(offset);
  })();
  try {
    const chunks = fromCaller(attempt, limited(session, "upload", rest));
    const { reply } = await upload(session, path, chunks, { type: "binary", offset, endsAtOffset: true });
    if (!reply) throw session.controlConnection.failure;
  } catch (error) {
    // ProFTPD says 451 where its configuration allows no resuming.
    if (offset === 0 || isAccepted || !/^(451|5\d\d)/.test(toUrlError(error).detail ?? "")) throw error;
    return false;
  }
  const stored = offset > 0 || session.settings.checkSize ? await sizeOf(session, path) : undefined;
  if (stored === undefined || stored === data.length) return true;
  if (offset > 0 && (stored > data.length || stored === data.length - offset)) return false;
  // Some servers report success for a data connection that was cut.
  throw new UrlError("Integrity", `the file should now end at ${data.length} bytes, but the server has ${stored}`, {
    temporary: stored < data.length,
  });
}
