import { checkRange, RateLimiter, type Upload, UrlError } from "@urlop/core";
import { sizeOf } from "../session/attributes.ts";
import type { Session } from "../session/session.ts";
import { upload } from "../session/upload.ts";
import type { CommandContext } from "./queue.ts";

/** The options of a client's `get`, `put` and `append`. */
export interface FtpTransferOptions {
  /** Where in the remote file to start. `append` has none. */
  offset?: number;
  /** `ascii` converts line ends. The default is the `ftp.type` setting, which is `binary`. */
  type?: "binary" | "ascii";
  /**
   * Connect again and go on after a cut or a stall, for up to the setting `retryFor` without progress. A `put` also goes on
   * from what the server has already, if that is the start of its data. It is not for `append` or for `ascii`.
   */
  resume?: boolean;
  signal?: AbortSignal;
}

/** Checks the options of a transfer, and gives its type. */
export function typeFor(session: Session, options: FtpTransferOptions): "binary" | "ascii" {
  const { type = session.options.type, offset, resume = false } = options;
  checkRange({ offset });
  if (type !== "binary" && type !== "ascii") throw new UrlError("Parse", 'type must be "binary" or "ascii"');
  if (typeof resume !== "boolean") throw new UrlError("Parse", "the option resume must be true or false");
  if (resume && type === "ascii")
    throw new UrlError(
      "Unsupported",
      "the option resume is not valid with the type ascii, which changes a file's size",
    );
  return type;
}

/** Applies the rate limits. A client moves one file at a time to one host, so only the lowest of the three matters. */
export function limited(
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

/** Gives the chunks of the caller's own source, with the time-out paused while they are waited for. */
export function fromCaller({ waitFor }: CommandContext, source: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const chunks = source[Symbol.asyncIterator]();
  return { [Symbol.asyncIterator]: () => ({ next: () => waitFor(chunks.next()) }) };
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
  const data = fromCaller(context, limited(session, "upload", await waitFor(source.open(controls.signal))));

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
