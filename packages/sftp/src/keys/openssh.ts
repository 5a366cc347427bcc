import { types } from "node:util";
import ssh2, { type ParsedKey } from "ssh2";
import { typeOf } from "../trust/keys.ts";
import type { Field } from "../wire/packet.ts";
import { encodeFields, isPlainType, readFields } from "./fields.ts";
import { damaged, ForeignKey, KeyFault, type KeyFile } from "./key-file.ts";

const MAGIC = Buffer.from("openssh-key-v1\0");
/** ssh-keygen's default is 16 or 24. ssh2 holds the event loop for all of them. */
const MOST_ROUNDS = 1024;

/** Reads the content of an `OPENSSH PRIVATE KEY` block. */
export function openSshKey(bytes: Buffer): KeyFile {
  if (!bytes.subarray(0, MAGIC.length).equals(MAGIC)) throw damaged();
  const fields = readFields(bytes.subarray(MAGIC.length));
  const [cipher, , kdfOptions, , publicKey] = [
    fields.text(),
    fields.text(),
    readFields(fields.bytes()),
    fields.uint32(),
    fields.bytes(),
    fields.bytes(),
  ];
  const isEncrypted = cipher !== "none";
  const [, rounds] = isEncrypted ? [kdfOptions.bytes(), kdfOptions.uint32()] : [undefined, 0];
  return {
    publicKey,
    isEncrypted,
    async open(passphrase) {
      if (!isPlainType(typeOf(publicKey))) throw new ForeignKey("is a hardware key, or of another unusual type");
      if (cipher.startsWith("chacha20")) throw new ForeignKey("is encrypted with ChaCha20");
      if (rounds > MOST_ROUNDS)
        throw new ForeignKey(`asks for ${rounds} rounds of bcrypt, and the limit is ${MOST_ROUNDS}`);
      return openWithSsh2(armoured(bytes), isEncrypted ? passphrase : undefined);
    },
  };
}

/** Opens a PEM block in one of the formats that ssh2 reads. */
export function openWithSsh2(block: string, passphrase?: string): ParsedKey | undefined {
  const key = ssh2.utils.parseKey(block, passphrase);
  if (!types.isNativeError(key)) return key.type.startsWith("ecdsa") ? withEvenScalar(key) : key;
  if (/not supported|unsupported (cipher|private key EC)/i.test(key.message))
    throw new KeyFault("has a cipher or a curve that is not supported");
  if (passphrase === undefined) throw damaged();
  return undefined;
}

/** Makes a key from the fields that OpenSSH's format has for its type. ssh2 takes a private key only as a file's text. */
export function keyFromFields(type: string, fields: Field[]): ParsedKey {
  const unpadded = encodeFields(0, 0, type, ...fields, "");
  const padding = Buffer.from([1, 2, 3, 4, 5, 6, 7].slice(0, -unpadded.length & 7));
  // ssh2 derives the public key from the private fields.
  const content = encodeFields("none", "none", "", 1, encodeFields(type), Buffer.concat([unpadded, padding]));
  return openWithSsh2(armoured(Buffer.concat([MAGIC, content]))) as ParsedKey;
}

/** SSH stores an ECDSA key as a signed number of any width. Deno signs only if it is exactly as wide as its curve. */
function withEvenScalar(key: ParsedKey): ParsedKey {
  const der = Buffer.from(key.getPrivatePEM().replace(/-----.*/g, ""), "base64");
  // In SEC 1, the scalar is the octet string after the version, which is 1.
  const start = der.indexOf("02010104", 0, "hex") + 5;
  const scalar = der.subarray(start, start + der.readUInt8(start - 1));
  const width = Math.ceil(Number(key.type.slice(-3)) / 8);
  if (scalar.length === width) return key;
  const shown = readFields(key.getPublicSSH());
  const even = Buffer.concat([Buffer.alloc(width), scalar]).subarray(-width);
  return keyFromFields(shown.text(), [shown.bytes(), shown.bytes(), even]);
}

function armoured(bytes: Buffer): string {
  return `-----BEGIN OPENSSH PRIVATE KEY-----\n${bytes.toString("base64")}\n-----END OPENSSH PRIVATE KEY-----`;
}
