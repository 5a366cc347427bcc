import { buffer } from "node:stream/consumers";
import { type GetRequest, type PutReceipt, type PutRequest, UrlError } from "urlop/plugin";
import { planSetTime, sizeIn, sizeOf } from "../session/attributes.ts";
import { download, receive } from "../session/download.ts";
import type { Command } from "../session/session.ts";
import { findMdtmZone } from "../session/time-zone.ts";
import { prefersAppending, upload } from "../session/upload.ts";
import type { PluginConnection } from "./connection.ts";
import { listedSize, parentOf, zoneSource } from "./stat.ts";

const SAMPLE_SIZE = 4096;

/** Yields a file, or a range of it. */
export async function* getFile(connection: PluginConnection, request: GetRequest): AsyncGenerator<Uint8Array> {
  const { path, offset = 0, length, announceSize, announceModified, reuseChunks } = request;
  const { options, profile, settings } = connection.session;
  // A download in parts aborts every range but the last, and some servers delete a file once it has been fetched.
  if (request.isPart && (profile.software === undefined || profile.unsupported.has("REST")))
    throw new UrlError("Unsupported", "the server is not known to serve several ranges of a file at once");
  if (announceModified)
    await findMdtmZone(connection.session, zoneSource(connection, parentOf(path)), request.expected?.modified);
  const serverPath = await connection.toServerPath(path);
  const receiving = { type: options.type, offset, reuseChunks, announceModified };
  if (options.type === "binary") await connection.session.useType("binary");
  // A caller that passes `expected` knows the size already, and checks the byte count itself.
  const needsSize = options.type === "binary" && settings.checkSize && !request.expected && length !== 0;
  const isSizeLikely = profile.confirmed.has("SIZE") && !profile.unsupported.has("SIZE of every file");
  const asked = (
    options.type === "binary" ? connection.session.sendOptional("SIZE", serverPath) : Promise.resolve(undefined)
  ).then((reply) => {
    const found = sizeIn(reply);
    if (found !== undefined) announceSize?.(found);
    return found;
  });
  asked.catch(() => {});
  if (connection.session.pipelines && offset === 0 && length === undefined && (isSizeLikely || !needsSize)) {
    const listLate = (): Promise<number | undefined> => {
      profile.unsupported.add("SIZE of every file");
      return listedSize(connection, path);
    };
    return yield* download(connection.session, serverPath, {
      ...receiving,
      size: asked,
      listedSize: needsSize ? listLate : undefined,
    });
  }
  const size = await asked;
  const stopsShort = length !== undefined && offset + length < (size ?? Number.POSITIVE_INFINITY);
  if (length === 0 && size !== undefined) return;
  if (offset > 0 && size !== undefined && offset < size) await testRestart(connection, serverPath, size);
  // List before the download, since afterwards the file may have grown or been deleted.
  const listed = needsSize && size === undefined ? await listedSize(connection, path) : undefined;
  // Listing changed the working directory, on which a relative server path depends.
  const source = await connection.toServerPath(path);
  const chunks = download(connection.session, source, { ...receiving, size, listedSize: async () => listed });
  yield* length === undefined ? chunks : atMost(chunks, length, stopsShort);
}

/** Yields `length` bytes. Unless the range `stopsShort` of the file's end, it reads on to the server's reply. */
async function* atMost(
  chunks: AsyncIterable<Uint8Array>,
  length: number,
  stopsShort: boolean,
): AsyncGenerator<Uint8Array> {
  let left = length;
  for await (const chunk of chunks) {
    if (left > 0) yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left < 0 || (left === 0 && stopsShort)) return;
  }
}

/**
 * Tests once whether an unknown server honours REST, by fetching only the last byte. The final byte count would also
 * expose a server that accepts REST and ignores it, but only after the wrong bytes had been yielded.
 */
async function testRestart(connection: PluginConnection, serverPath: string, size: number): Promise<void> {
  const { session } = connection;
  const { isWellKnown, unsupported, confirmed } = session.profile;
  if (isWellKnown || unsupported.has("REST") || confirmed.has("REST offset")) return;
  let count = 0;
  for await (const chunk of receive(session, ["RETR", serverPath], {}, { offset: size - 1 })) {
    count += chunk.length;
    if (count > 1) break;
  }
  if (count === 1) confirmed.add("REST offset");
  else unsupported.add("REST");
  if (session.controlConnection.isBusy || session.controlConnection.failure) await connection.open(session.controls);
}

/** Stores a file, or the rest of one. */
export async function putFile(connection: PluginConnection, request: PutRequest): Promise<PutReceipt> {
  const { path, offset = 0, signal } = request;
  const { profile } = connection.session;
  if (request.append) return append(connection, request);
  if (offset === 0) return store(connection, request);
  // ProFTPD says 451 where its configuration allows no resuming.
  const unlessRefused = (error: unknown): undefined => {
    const isRefused =
      error instanceof UrlError &&
      (error.code === "Unsupported" || /^(451|5\d\d)/.test(error.detail ?? "")) &&
      !/no space/.test(error.message);
    if (!isRefused || connection.session.controlConnection.isBusy) throw error;
  };
  const cannotResume = (): UrlError => {
    profile.unsupported.add("resume");
    return new UrlError("Unsupported", "the server cannot resume an upload");
  };
  if (profile.unsupported.has("resume")) throw cannotResume();
  if (prefersAppending(connection.session)) {
    const receipt = await store(connection, request).catch(unlessRefused);
    if (receipt) return receipt;
    profile.unsupported.add("APPE");
    // Some of the data may have been consumed, so the fallback to REST needs a retry of the whole request.
    throw new UrlError("Connection", "the server refused APPE", { temporary: true });
  }

  // The size cannot show that an unknown server kept the file's start, so compare a sample before and after the upload.
  const start = Math.max(0, offset - SAMPLE_SIZE);
  const sample = async (): Promise<Buffer> =>
    buffer(getFile(connection, { path, signal, offset: start, length: offset - start }));
  const before = profile.isWellKnown
    ? undefined
    : await sample().catch((error: unknown) => unlessRefused(error) ?? Buffer.alloc(0));
  if (before && !before.some(Boolean)) throw cannotResume();
  const receipt = await store(connection, request).catch(unlessRefused);
  if (!receipt) throw cannotResume();
  if (!before || before.equals(await sample())) return receipt;
  profile.unsupported.add("resume");
  throw new UrlError("Integrity", "the server accepted an offset, and then emptied the file");
}

/** Adds to a file. It returns the size afterwards, which only the caller can judge. */
async function append(connection: PluginConnection, { path, data }: PutRequest): Promise<PutReceipt> {
  const { session } = connection;
  const { type } = session.options;
  const serverPath = await connection.toServerPath(path);
  const { reply, lineEnds } = await upload(session, serverPath, data, { type, append: true }).catch(
    (error: UrlError) => {
      // ProFTPD says 451, as if it were a passing fault, where its configuration allows no appending.
      if (!/^451 .*\bappend/is.test(error.detail ?? "")) throw error;
      throw new UrlError("Unsupported", "the server does not allow appending", { detail: error.detail });
    },
  );
  if (!reply) throw session.controlConnection.failure;
  const storedSize = type === "binary" ? await connection.persist(() => sizeOf(session, serverPath)) : undefined;
  if (storedSize === undefined) lineEnds?.checkSent();
  return { storedSize };
}

/**
 * Uploads, and then checks the stored size, since a server takes any close of the data connection for the end of the
 * file.
 */
async function store(
  connection: PluginConnection,
  { path, data, offset = 0, modified }: PutRequest,
): Promise<PutReceipt> {
  const { options, profile, settings, controls } = connection.session;
  const { type } = options;
  const serverPath = await connection.toServerPath(path);
  const isSized = type === "binary" && (settings.checkSize || offset > 0);
  const setTime = planSetTime(connection.session, serverPath, modified);
  const followUps: Command[] = isSized ? [...setTime.commands, ["SIZE", serverPath]] : setTime.commands;
  const { sent, reply, followUpReplies, lineEnds } = await upload(connection.session, serverPath, data, {
    type,
    offset,
    endsAtOffset: true,
    followUps,
  });
  const lost = reply ? undefined : connection.session.controlConnection.failure;
  const isAnswered = !lost && followUpReplies.length === followUps.length;
  if (!isAnswered) await connection.open(controls);
  let storedSize = isAnswered && isSized ? sizeIn(followUpReplies.at(-1)) : undefined;
  if (!isAnswered && type === "binary")
    storedSize = await connection.persist(() => sizeOf(connection.session, serverPath));
  if (lost && storedSize !== offset + sent) throw lost;
  if (lineEnds && (storedSize ?? (await listedSize(connection, path))) !== offset + sent) lineEnds.checkSent();
  if (storedSize === undefined || storedSize === offset + sent)
    return { storedSize, keptModified: setTime.wasSet(followUpReplies) };
  if (offset > 0) profile.unsupported.add("resume");
  throw new UrlError(
    "Integrity",
    `${offset + sent} bytes were sent, but the server has ${storedSize}; if its sizes are wrong, use the setting checkSize=false`,
  );
}
