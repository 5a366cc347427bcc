import { buffer } from "node:stream/consumers";
import { type GetRequest, type PutReceipt, type PutRequest, sliced, UrlError } from "@urlop/core";
import { download, receive } from "../session/download.ts";
import { sizeIn, sizeOf, timeSetting } from "../session/facts.ts";
import type { Command } from "../session/session.ts";
import { prefersAppending, upload } from "../session/upload.ts";
import type { Link } from "./link.ts";

const SAMPLE_SIZE = 4096;

/** Yields a file, or a range of it. */
export async function* getFile(link: Link, request: GetRequest): AsyncGenerator<Uint8Array> {
  const { path, offset = 0, length, announceSize, announceModified, reuseChunks } = request;
  const { options, habits } = link.session;
  // Every range but the last is broken off, and some servers remove a file once one has been fetched.
  if (request.isPart && (habits.make === undefined || habits.lacks.has("REST")))
    throw new UrlError("Unsupported", "the server is not known to serve several ranges of a file at once");
  const spelt = await link.spell(path);
  const receiving = { type: options.type, offset, reuseChunks, announceModified };
  if (options.type === "binary") await link.session.useType("binary");
  const asked = (options.type === "binary" ? link.session.attempt("SIZE", spelt) : Promise.resolve(undefined)).then(
    (reply) => {
      const found = sizeIn(reply);
      if (found !== undefined) announceSize?.(found);
      return found;
    },
  );
  asked.catch(() => {});
  if (link.session.pipelines && offset === 0 && length === undefined)
    return yield* download(link.session, spelt, { ...receiving, size: asked });
  const size = await asked;
  const stopsShort = length !== undefined && offset + length < (size ?? Number.POSITIVE_INFINITY);
  if (length === 0 && size !== undefined) return;
  if (offset > 0 && size !== undefined && offset < size) await testRestart(link, spelt, size);
  const chunks = download(link.session, spelt, { ...receiving, size });
  yield* stopsShort ? sliced(chunks, { length }) : chunks;
}

/**
 * The count at the end of the file would show that a server accepted an offset and ignored it, but by then the wrong
 * bytes have been handed on. So an unknown host is tested first, once, by asking for the last byte alone.
 */
async function testRestart(link: Link, spelt: string, size: number): Promise<void> {
  const { session } = link;
  const { isWellKnown, lacks, proven } = session.habits;
  if (isWellKnown || lacks.has("REST") || proven.has("REST offset")) return;
  let count = 0;
  for await (const chunk of receive(session, ["RETR", spelt], {}, { offset: size - 1 })) {
    count += chunk.length;
    if (count > 1) break;
  }
  if (count === 1) proven.add("REST offset");
  else lacks.add("REST");
  if (session.control.isBusy || session.control.failure) await link.open(session.job);
}

/** Stores a file, or the rest of one. */
export async function putFile(link: Link, request: PutRequest): Promise<PutReceipt> {
  const { path, offset = 0, signal } = request;
  const { habits } = link.session;
  if (offset === 0) return store(link, request);
  // ProFTPD says 451 where its configuration allows no resuming.
  const unlessRefused = (error: unknown): undefined => {
    const isRefused =
      error instanceof UrlError && /^(451|5\d\d)/.test(error.detail ?? "") && !/no space/.test(error.message);
    if (!isRefused || link.session.control.isBusy) throw error;
  };
  const cannotResume = (): UrlError => {
    habits.lacks.add("resume");
    return new UrlError("Unsupported", "the server cannot resume an upload");
  };
  if (habits.lacks.has("resume")) throw cannotResume();
  if (prefersAppending(link.session)) {
    const receipt = await store(link, request).catch(unlessRefused);
    if (receipt) return receipt;
    habits.lacks.add("APPE");
    // Some of the data may have been pulled, so the next way needs a new request.
    throw new UrlError("Connection", "the server refused APPE", { temporary: true });
  }

  // The size cannot show that an unknown server kept the file's start, so the bytes before the offset are read twice.
  const start = Math.max(0, offset - SAMPLE_SIZE);
  const sample = async (): Promise<Buffer> =>
    buffer(getFile(link, { path, signal, offset: start, length: offset - start }));
  const before = habits.isWellKnown
    ? undefined
    : await sample().catch((error: unknown) => unlessRefused(error) ?? Buffer.alloc(0));
  if (before && !before.some(Boolean)) throw cannotResume();
  const receipt = await store(link, request).catch(unlessRefused);
  if (!receipt) throw cannotResume();
  if (!before || before.equals(await sample())) return receipt;
  habits.lacks.add("resume");
  throw new UrlError("Integrity", "the server accepted an offset, and then emptied the file");
}

/** A server takes any close of the data connection for the end, so the size that it has is checked. */
async function store(link: Link, { path, data, offset = 0, modified }: PutRequest): Promise<PutReceipt> {
  const { options, habits, settings, job } = link.session;
  const { type } = options;
  const spelt = await link.spell(path);
  const isSized = type === "binary" && (settings.checkSize || offset > 0);
  const timing = timeSetting(link.session, spelt, modified);
  const sequel: Command[] = isSized ? [...timing.commands, ["SIZE", spelt]] : timing.commands;
  const { sent, reply, sequelReplies } = await upload(link.session, spelt, data, {
    type,
    offset,
    endsAtOffset: true,
    sequel,
  });
  const lost = reply ? undefined : link.session.control.failure;
  const isAnswered = !lost && sequelReplies.length === sequel.length;
  if (!isAnswered) await link.open(job);
  let storedSize = isAnswered && isSized ? sizeIn(sequelReplies.at(-1)) : undefined;
  if (!isAnswered && type === "binary") storedSize = await sizeOf(link.session, spelt);
  if (lost && storedSize !== offset + sent) throw lost;
  if (storedSize === undefined || storedSize === offset + sent)
    return { storedSize, keptModified: timing.isDone(sequelReplies) };
  if (offset > 0) habits.lacks.add("resume");
  throw new UrlError(
    "Integrity",
    `${offset + sent} bytes were sent, but the server has ${storedSize}; if its sizes are wrong, give -o checkSize=false`,
  );
}
