import { decodeName, encodeName, UrlError } from "urlop/plugin";
import { BufferPool } from "./buffer-pool.ts";

/** The packet types of SFTP version 3. */
export const TYPE = {
  INIT: 1,
  VERSION: 2,
  OPEN: 3,
  CLOSE: 4,
  READ: 5,
  WRITE: 6,
  LSTAT: 7,
  FSTAT: 8,
  SETSTAT: 9,
  FSETSTAT: 10,
  OPENDIR: 11,
  READDIR: 12,
  REMOVE: 13,
  MKDIR: 14,
  RMDIR: 15,
  REALPATH: 16,
  STAT: 17,
  RENAME: 18,
  READLINK: 19,
  SYMLINK: 20,
  STATUS: 101,
  HANDLE: 102,
  DATA: 103,
  NAME: 104,
  ATTRS: 105,
  EXTENDED: 200,
  EXTENDED_REPLY: 201,
} as const;

/** The `pflags` of an OPEN request. */
export const OPEN = { read: 1, write: 2, append: 4, create: 8, truncate: 16, exclusive: 32 };

const HAS = { size: 1, owner: 2, mode: 4, times: 8, extended: 0x8000_0000 };

/** A file's attributes. A server may leave out any of them. Times are in seconds. */
export interface WireAttributes {
  size?: number;
  uid?: number;
  gid?: number;
  mode?: number;
  mtime?: number;
}

/** A packet field. A number is a uint32, a bigint a uint64, and text or bytes a length-prefixed string. */
export type Field = number | bigint | string | Uint8Array;

/** A time in seconds, or undefined if it does not fit version 3's uint32. */
export function wireTime(time: Date | undefined): number | undefined {
  const seconds = Math.floor(Number(time) / 1000);
  return seconds >= 0 && seconds <= 0xffff_ffff ? seconds : undefined;
}

/** Encodes an ATTRS structure. */
export function attributeFields({ size, mode, mtime }: WireAttributes): Field[] {
  const flags =
    (size === undefined ? 0 : HAS.size) | (mode === undefined ? 0 : HAS.mode) | (mtime === undefined ? 0 : HAS.times);
  const times = mtime === undefined ? [] : [Math.floor(Date.now() / 1000), mtime];
  return [flags, ...(size === undefined ? [] : [BigInt(size)]), ...(mode === undefined ? [] : [mode]), ...times];
}

/** Encodes a packet, with its length prefix. */
export function encodePacket(type: number, fields: readonly Field[], buffers = new BufferPool()): Buffer {
  const parts = fields.map((field) => (typeof field === "string" ? encodeName(field) : field));
  const sizeOf = (part: Exclude<Field, string>): number =>
    typeof part === "number" ? 4 : typeof part === "bigint" ? 8 : 4 + part.length;
  const packet = buffers.take(parts.reduce((sum: number, part) => sum + sizeOf(part), 5));
  let at = packet.writeUInt8(type, packet.writeUInt32BE(packet.length - 4));
  for (const part of parts) {
    if (typeof part === "bigint") packet.writeBigUInt64BE(part, at);
    else packet.writeUInt32BE(typeof part === "number" ? part : part.length, at);
    if (typeof part === "object") packet.set(part, at + 4);
    at += sizeOf(part);
  }
  return packet;
}

/** Reads the fields of one packet in turn. */
export class PacketReader {
  readonly type: number;
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.type = this.#take(1).readUInt8();
  }

  get isAtEnd(): boolean {
    return this.#at >= this.#bytes.length;
  }

  uint32(): number {
    return this.#take(4).readUInt32BE();
  }

  uint64(): number {
    return Number(this.#take(8).readBigUInt64BE());
  }

  bytes(): Buffer {
    return this.#take(this.uint32());
  }

  text(): string {
    return decodeName(this.bytes());
  }

  attributes(): WireAttributes {
    const flags = this.uint32();
    const found: WireAttributes = {};
    if (flags & HAS.size) found.size = this.uint64();
    if (flags & HAS.owner) [found.uid, found.gid] = [this.uint32(), this.uint32()];
    if (flags & HAS.mode) found.mode = this.uint32();
    if (flags & HAS.times) [, found.mtime] = [this.uint32(), this.uint32()];
    for (let left = flags & HAS.extended ? this.uint32() * 2 : 0; left > 0; left--) this.bytes();
    return found;
  }

  #take(count: number): Buffer {
    if (this.#at + count > this.#bytes.length) {
      throw new UrlError(
        "Parse",
        "the server sent a malformed packet; the setting sftp.oneAtATime=true helps with some that do",
      );
    }
    this.#at += count;
    return this.#bytes.subarray(this.#at - count, this.#at);
  }
}

/** The largest packet accepted from a server. Some send a whole directory in one. */
const LARGEST_PACKET = 16 * 1024 * 1024;

/** Cuts a stream into packets, however it is chunked. */
export class PacketSplitter {
  #head: Buffer = Buffer.alloc(0);
  #body: Buffer | undefined;
  #filled = 0;
  #isFirst = true;
  readonly #buffers: BufferPool;

  constructor(buffers = new BufferPool()) {
    this.#buffers = buffers;
  }

  *push(chunk: Buffer): Generator<PacketReader> {
    for (let at = 0; at < chunk.length; ) {
      if (!this.#body) {
        const wanted = 4 - this.#head.length;
        this.#head = Buffer.concat([this.#head, chunk.subarray(at, at + wanted)]);
        at += wanted;
        if (this.#head.length < 4) return;
        this.#body = this.#buffers.take(this.#checkedLength(chunk.subarray(at)));
        this.#head = this.#head.subarray(4);
        this.#filled = 0;
      }
      const copied = chunk.copy(this.#body, this.#filled, at);
      at += copied;
      this.#filled += copied;
      if (this.#filled < this.#body.length) return;
      const body = this.#body;
      this.#body = undefined;
      yield new PacketReader(body);
    }
  }

  #checkedLength(following: Buffer): number {
    const length = this.#head.readUInt32BE();
    if (length > LARGEST_PACKET && this.#isFirst) {
      const detail = decodeName(Buffer.concat([this.#head, following.subarray(0, 200)]))
        .split("\0")[0]
        ?.trim();
      throw new UrlError(
        "Parse",
        "the server printed text before SFTP began; a login script such as .bashrc must print nothing there",
        { detail },
      );
    }
    if (length > LARGEST_PACKET)
      throw new UrlError("LimitExceeded", `the server sent a packet of more than ${LARGEST_PACKET} bytes`);
    this.#isFirst = false;
    return length;
  }
}
