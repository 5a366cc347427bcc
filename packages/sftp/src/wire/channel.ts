// This replaces ssh2's SFTP client, which accepts packets of at most 256 KiB and corrupts names that are not UTF-8.

import type { Duplex } from "node:stream";
import { Mutex } from "async-mutex";
import { toUrlError, UrlError, type UrlErrorCode } from "urlop/plugin";
import { serverClosed } from "../errors.ts";
import { BufferPool } from "./buffer-pool.ts";
import { encodePacket, type Field, type PacketReader, PacketSplitter, TYPE } from "./packet.ts";

/**
 * One socket read can hold replies for hundreds of files. Resuming all their callers at once would stall the event
 * loop.
 */
const REPLIES_PER_TURN = 8;

const STATUS = { ok: 0, endOfFile: 1 };

/** Errors by status code. Version 3 defines codes up to 8, but servers use those of later versions too. */
const STATUS_ERRORS: Record<number, [UrlErrorCode, string]> = {
  2: ["NotFound", "no such file or directory"],
  3: ["PermissionDenied", "permission denied"],
  8: ["Unsupported", "the server does not support this"],
  10: ["NotFound", "no such file or directory"],
  11: ["AlreadyExists", "already exists"],
  12: ["PermissionDenied", "read-only file system"],
  14: ["Failed", "no space left on the server"],
  15: ["Failed", "no space left within the quota"],
  18: ["NotEmpty", "the directory is not empty"],
};

/** The message for a failure status that gives no reason. */
export const NO_REASON = "the server refused";

interface Pending {
  resolve(reply: PacketReader): void;
  reject(error: UrlError): void;
}

/** One SFTP channel. Any number of requests may be in flight, and their replies may come in any order. */
export class Channel {
  /** The names of the extensions in the server's VERSION packet. */
  readonly extensions = new Set<string>();
  readonly buffers = new BufferPool();
  failure: UrlError | undefined;

  readonly #stream: Duplex;
  readonly #oneAtATime: Mutex | undefined;
  readonly #pending = new Map<number, Pending>();
  /** Replies that have arrived, and have not yet been delivered to their callers. */
  readonly #arrived: [Pending, PacketReader][] = [];
  #isDelivering = false;
  #lastId = 0;

  constructor(stream: Duplex, oneAtATime: boolean, listener: { onActivity(): void; onLost(error: UrlError): void }) {
    this.#stream = stream;
    this.#oneAtATime = oneAtATime ? new Mutex() : undefined;
    const splitter = new PacketSplitter(this.buffers);
    const lose = (error: UrlError): void => {
      if (this.failure) return;
      this.fail(error);
      listener.onLost(error);
    };
    stream.on("data", (chunk: Buffer) => {
      listener.onActivity();
      try {
        for (const packet of splitter.push(chunk)) this.#receive(packet);
      } catch (error) {
        lose(toUrlError(error));
      }
    });
    const closed = (): void => lose(serverClosed());
    stream.on("end", closed).on("close", closed).on("error", closed);
  }

  async start(): Promise<void> {
    const version = await this.#exchange(0, encodePacket(TYPE.INIT, [3]));
    if (version.uint32() !== 3) throw new UrlError("Unsupported", "the server does not speak version 3 of SFTP");
    for (; !version.isAtEnd; version.bytes()) this.extensions.add(version.text());
  }

  /** Sends a request whose reply is a STATUS, and throws unless that is OK. */
  async command(type: number, ...fields: Field[]): Promise<void> {
    await this.request(type, TYPE.STATUS, ...fields);
  }

  /** Sends a request, and returns its reply, which must be of the `expected` packet type. */
  async request(type: number, expected: number, ...fields: Field[]): Promise<PacketReader> {
    const reply = await this.requestOrEof(type, expected, ...fields);
    if (!reply) throw new UrlError("Failed", NO_REASON);
    return reply;
  }

  /** As {@link request}, but returns undefined for the status EOF. */
  async requestOrEof(type: number, expected: number, ...fields: Field[]): Promise<PacketReader | undefined> {
    this.#lastId = (this.#lastId % 0xffff_ffff) + 1;
    const [id, packet] = [this.#lastId, encodePacket(type, [this.#lastId, ...fields], this.buffers)];
    const send = (): Promise<PacketReader> => this.#exchange(id, packet);
    const reply = await (this.#oneAtATime?.runExclusive(send) ?? send());
    const status = reply.type === TYPE.STATUS ? reply.uint32() : STATUS.ok;
    if (status === STATUS.endOfFile) return undefined;
    if (status !== STATUS.ok) {
      const detail = reply.isAtEnd ? undefined : reply.text().slice(0, 1000) || undefined;
      const [code, message] = STATUS_ERRORS[status] ?? [
        "Failed",
        /no space|quota|disk full/i.test(detail ?? "") ? "no space left on the server" : NO_REASON,
      ];
      throw new UrlError(code, message, { detail });
    }
    if (reply.type !== expected)
      throw new UrlError("Parse", `the server answered with a packet of type ${reply.type}, and not ${expected}`);
    return reply;
  }

  /** Rejects every request in flight, and every later one. */
  fail(error: UrlError): void {
    this.failure ??= error;
    for (const { reject } of this.#pending.values()) reject(this.failure);
    this.#pending.clear();
  }

  #exchange(id: number, packet: Buffer): Promise<PacketReader> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.#pending.set(id, { resolve, reject });
      this.#stream.write(packet, () => this.buffers.release(packet));
    });
  }

  #receive(packet: PacketReader): void {
    const id = packet.type === TYPE.VERSION ? 0 : packet.uint32();
    const pending = this.#pending.get(id);
    if (!pending)
      throw new UrlError(
        "Parse",
        "the server answered a request that was not made; try the setting sftp.oneAtATime=true",
      );
    this.#pending.delete(id);
    this.#arrived.push([pending, packet]);
    if (this.#isDelivering) return;
    this.#isDelivering = true;
    queueMicrotask(() => this.#deliver());
  }

  #deliver(): void {
    for (const [pending, packet] of this.#arrived.splice(0, REPLIES_PER_TURN)) pending.resolve(packet);
    this.#isDelivering = this.#arrived.length > 0;
    if (this.#isDelivering) setImmediate(() => this.#deliver());
  }
}
