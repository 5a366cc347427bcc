import { errno } from "../disk/errno.ts";

/** A number is a uint32, a bigint a uint64, and text or bytes a string with its length. */
export type Field = number | bigint | string | Buffer;

/** The packet types that a server sends. */
export const REPLY = { VERSION: 2, STATUS: 101, HANDLE: 102, DATA: 103, NAME: 104, ATTRS: 105 } as const;

/** A reply, without its request id. */
export interface Reply {
  type: number;
  fields: Field[];
}

function encodeField(field: Field): Buffer[] {
  if (typeof field === "string") return encodeField(Buffer.from(field));
  if (typeof field === "object") return [...encodeField(field.length), field];
  const bytes = Buffer.alloc(typeof field === "bigint" ? 8 : 4);
  if (typeof field === "bigint") bytes.writeBigUInt64BE(field);
  else bytes.writeUInt32BE(field >>> 0);
  return [bytes];
}

/** One whole packet, with its length in front. */
export function encodePacket(type: number, fields: Field[]): Buffer {
  const packet = Buffer.concat([Buffer.of(0, 0, 0, 0, type), ...fields.flatMap(encodeField)]);
  packet.writeUInt32BE(packet.length - 4);
  return packet;
}

/** Reads the fields of a packet in order, and throws if it runs out. */
export class FieldReader {
  #rest: Buffer;

  constructor(bytes: Buffer) {
    this.#rest = bytes;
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
    return this.bytes().toString();
  }

  #take(length: number): Buffer {
    if (length > this.#rest.length) throw errno("EBADMSG");
    const taken = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(length);
    return taken;
  }
}
