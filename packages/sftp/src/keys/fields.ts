import { encodePacket, type Field, PacketReader } from "../wire/packet.ts";

/** Reads SSH's wire format. Keys have the same fields as SFTP's packets, without the type in front. */
export function readFields(bytes: Buffer): PacketReader {
  return new PacketReader(Buffer.concat([Buffer.of(0), bytes]));
}

/** Writes SSH's wire format. */
export function encodeFields(...fields: Field[]): Buffer {
  return encodePacket(0, fields).subarray(5);
}

/** Whether ssh2 can sign with keys of a type. Certificates and hardware keys have other types. */
export function isPlainType(type: string): boolean {
  return /^(ssh-(rsa|dss|ed25519)|ecdsa-sha2-nistp(256|384|521))$/.test(type);
}
