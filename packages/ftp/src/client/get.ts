import { once } from "node:events";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import { amendError, ByteCollector, toUrlError, UrlError, unlessAborted } from "@urlop/core";
import { isVague } from "../refusal.ts";
import { sizeOf } from "../session/attributes.ts";
import { download } from "../session/download.ts";
import type { ClientConnection } from "./connection.ts";
import { type FtpTransferOptions, limited, typeFor } from "./contents.ts";
import { listedSize } from "./directories.ts";
import type { CommandContext } from "./queue.ts";
import { ResumedDownload } from "./resume-get.ts";
import { withRetries } from "./retry.ts";

/** Fetches a file into memory, or into a stream, which is then ended. It gives the bytes, or their count. */
export async function get(
  connection: ClientConnection,
  context: CommandContext,
  path: string,
  sink: Writable | undefined,
  options: FtpTransferOptions,
): Promise<Uint8Array | number> {
  if (typeof options !== "object")
    throw new UrlError("Parse", "get takes a stream or options; for a local file, give it createWriteStream(name)");
  const { settings } = context.session();
  const type = typeFor(context.session(), options);
  const { offset = 0 } = options;
  const collector = new ByteCollector(settings.getLimit);
  const shouldEnd = sink !== undefined && sink !== process.stdout && sink !== process.stderr;
  const ended = shouldEnd ? finished(sink, { readable: false }) : new Promise<void>(() => {});
  const onSink = ({ waitFor, controls }: CommandContext, work: Promise<unknown>): Promise<unknown> =>
    waitFor(unlessAborted(Promise.race([work, ended]), controls.signal)).catch(sinkFailed);
  ended.catch(() => {});
  const resumed = options.resume ? new ResumedDownload(path, offset) : undefined;
  let bytesDone = 0;
  let bytesTotal: number | undefined;

  const fetch = async (attempt: CommandContext): Promise<void> => {
    const session = attempt.session();
    const size = type === "binary" ? await sizeOf(session, path) : undefined;
    bytesTotal = size === undefined ? undefined : Math.max(0, size - offset);
    const needsSize = type === "binary" && size === undefined && settings.checkSize;
    const listed = needsSize ? await listedSize(connection, session, path) : undefined;
    const from = (start: number): AsyncIterable<Uint8Array> =>
      limited(
        session,
        "download",
        download(session, path, { type, offset: start, size, listedSize: async () => listed }),
      );
    try {
      for await (const data of resumed?.rest(session, size, from) ?? from(offset)) {
        if (!sink) collector.add(data, bytesTotal);
        else if (sink.destroyed || sink.writableEnded) sinkFailed(sink.errored ?? new Error("it was closed"));
        else if (!sink.write(data)) await onSink(attempt, once(sink, "drain", { signal: attempt.controls.signal }));
        bytesDone += data.length;
        attempt.emit({ type: "data", data });
        attempt.emit({ type: "progress", bytesDone, bytesTotal });
      }
    } catch (error) {
      if (!isVague(error) || error.temporary) throw error;
      throw amendError(
        error,
        size === undefined
          ? { code: "NotFound", message: "no such file" }
          : { code: "PermissionDenied", message: "permission denied" },
      );
    }
  };
  await (resumed ? withRetries(connection, context, () => bytesDone, fetch) : fetch(context));
  if (shouldEnd) await onSink(context, finished(sink.end(), { readable: false }));
  if (bytesDone === 0 || bytesDone !== bytesTotal) context.emit({ type: "progress", bytesDone, bytesTotal: bytesDone });
  return sink ? bytesDone : collector.bytes();
}

/** A stream that has failed takes no more, so its failure is never temporary. */
function sinkFailed(thrown: unknown): never {
  const error = toUrlError(thrown);
  if (thrown === error && !error.temporary) throw error;
  throw amendError(error, { message: `could not write to the stream: ${error.message}`, temporary: false });
}
