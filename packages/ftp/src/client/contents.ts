import { once } from "node:events";
import type { Writable } from "node:stream";
import { finished } from "node:stream/promises";
import {
  amendError,
  ByteCollector,
  checkRange,
  RateLimiter,
  toUrlError,
  type Upload,
  UrlError,
  unlessAborted,
} from "@urlop/core";
import { isVague } from "../refusal.ts";
import { sizeOf } from "../session/attributes.ts";
import { download } from "../session/download.ts";
import type { Session } from "../session/session.ts";
import { upload } from "../session/upload.ts";
import type { ClientConnection } from "./connection.ts";
import { listedSize } from "./directories.ts";
import type { CommandContext } from "./queue.ts";

/** The options of a client's `get`, `put` and `append`. */
export interface FtpTransferOptions {
  /** Where in the remote file to start. `append` has none. */
  offset?: number;
  /** `ascii` converts line ends. The default is the `ftp.type` setting, which is `binary`. */
  type?: "binary" | "ascii";
  signal?: AbortSignal;
}

function typeFor(session: Session, { type = session.options.type, offset }: FtpTransferOptions): "binary" | "ascii" {
  checkRange({ offset });
  if (type !== "binary" && type !== "ascii") throw new UrlError("Parse", 'type must be "binary" or "ascii"');
  return type;
}

/** Applies the rate limits. A client moves one file at a time to one host, so only the lowest of the three matters. */
function limited(
  { settings, controls }: Session,
  direction: "download" | "upload",
  chunks: AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const rates = [settings.limitRate, settings.limitHostRate, settings.limitTransferRate].filter(Boolean) as number[];
  if (rates.length === 0 && !settings.rateLimiter) return chunks;
  const limiter = (settings.rateLimiter ?? new RateLimiter()).createChild({
    [direction]: rates.length ? Math.min(...rates) : 0,
  });
  return limiter.throttle(direction, chunks, controls.signal);
}

/** Fetches a file into memory, or into a stream, which is then ended. It gives the bytes, or their count. */
export async function get(
  connection: ClientConnection,
  context: CommandContext,
  path: string,
  sink: Writable | undefined,
  options: FtpTransferOptions,
): Promise<Uint8Array | number> {
  const { emit, waitFor, controls } = context;
  const session = context.session();
  const type = typeFor(session, options);
  const { offset = 0 } = options;
  const size = type === "binary" ? await sizeOf(session, path) : undefined;
  const bytesTotal = size === undefined ? undefined : Math.max(0, size - offset);
  const collector = new ByteCollector(session.settings.getLimit);
  const shouldEnd = sink !== undefined && sink !== process.stdout && sink !== process.stderr;
  const ended = shouldEnd ? finished(sink, { readable: false }) : new Promise<void>(() => {});
  const onSink = (work: Promise<unknown>): Promise<unknown> =>
    waitFor(unlessAborted(Promise.race([work, ended]), controls.signal)).catch(sinkFailed);
  ended.catch(() => {});

  const needsSize = type === "binary" && size === undefined && session.settings.checkSize;
  const listed = needsSize ? await listedSize(connection, session, path) : undefined;
  const chunks = download(session, path, { type, offset, size, listedSize: async () => listed });
  let bytesDone = 0;
  try {
    for await (const data of limited(session, "download", chunks)) {
      if (!sink) collector.add(data, bytesTotal);
      else if (sink.destroyed || sink.writableEnded) sinkFailed(sink.errored ?? new Error("it was closed"));
      else if (!sink.write(data)) await onSink(once(sink, "drain", { signal: controls.signal }));
      bytesDone += data.length;
      emit({ type: "data", data });
      emit({ type: "progress", bytesDone, bytesTotal });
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
  if (shouldEnd) await onSink(finished(sink.end(), { readable: false }));
  if (bytesDone === 0 || bytesDone !== bytesTotal) emit({ type: "progress", bytesDone, bytesTotal: bytesDone });
  return sink ? bytesDone : collector.bytes();
}

function sinkFailed(thrown: unknown): never {
  const error = toUrlError(thrown);
  throw thrown === error
    ? error
    : amendError(error, { message: `could not write to the stream: ${error.message}`, temporary: false });
}

/** Stores or appends, and checks the size that the server then has. */
export async function put(
  context: CommandContext,
  path: string,
  source: Upload,
  options: FtpTransferOptions & { append?: boolean },
): Promise<void> {
  const { emit, waitFor, controls } = context;
  const session = context.session();
  const type = typeFor(session, options);
  const { append } = options;
  const offset = append ? 0 : (options.offset ?? 0);
  const isChecked = type === "binary" && session.settings.checkSize;
  const before = isChecked && (append || offset > 0) ? await sizeOf(session, path) : undefined;
  source.onProgress = () => emit({ type: "progress", bytesDone: source.bytesDone, bytesTotal: source.size });
  const chunks = limited(session, "upload", await waitFor(source.open(controls.signal)))[Symbol.asyncIterator]();
  const data = { [Symbol.asyncIterator]: () => ({ next: () => waitFor(chunks.next()) }) };

  const { sent, reply } = await upload(session, path, data, { type, offset, append, endsAtOffset: before === offset });
  if (!reply) throw session.controlConnection.failure;
  const end = (append ? (before ?? 0) : offset) + sent;
  const stored = isChecked ? await sizeOf(session, path) : undefined;
  // Writing into the middle of a file may leave its tail, and others may be appending too.
  if (stored !== undefined && (stored < end || (stored > end && !append && offset === 0))) {
    throw new UrlError("Integrity", `the file should now end at ${end} bytes, but the server has ${stored}`);
  }
  if (!source.size) emit({ type: "progress", bytesDone: source.bytesDone, bytesTotal: source.bytesDone });
}
