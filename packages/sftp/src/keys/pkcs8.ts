import { createPrivateKey, type JsonWebKey, type KeyObject } from "node:crypto";
import type { ParsedKey } from "ssh2";
import { damaged, ForeignKey, KeyFault, type KeyFile } from "./key-file.ts";
import { keyFromFields } from "./openssh.ts";

/** OpenSSL's default is 2,048, and a careful choice a million. Node holds the event loop for all of them. */
const MOST_ITERATIONS = 10_000_000;
const DER = { integer: 0x02, sequence: 0x30 };

/** Reads a `PRIVATE KEY` or `ENCRYPTED PRIVATE KEY` block. */
export function pkcs8Key(block: string, isEncrypted: boolean): KeyFile {
  if (isEncrypted && largestInteger(Buffer.from(block.replace(/-----.*/g, ""), "base64")) > MOST_ITERATIONS)
    throw new KeyFault(`asks for more than ${MOST_ITERATIONS} iterations to decrypt it, which is the limit`);
  return {
    isEncrypted,
    async open(passphrase) {
      let key: KeyObject;
      try {
        key = createPrivateKey(isEncrypted ? { key: block, passphrase } : block);
      } catch (error) {
        if (!isEncrypted) throw damaged();
        // OpenSSL 3 has dropped single DES and RC2, which old tools chose.
        if (Object(error).code === "ERR_OSSL_EVP_UNSUPPORTED")
          throw new KeyFault("is encrypted with a cipher that is no longer supported");
        return undefined;
      }
      if (key.asymmetricKeyType === "dsa") throw new ForeignKey("is a DSA key in PKCS#8");
      if (!["rsa", "ec", "ed25519"].includes(key.asymmetricKeyType ?? "")) throw notForSsh();
      return fromJwk(exported(key));
    },
  };
}

/** In every scheme of encryption, the integers outside the encrypted part are its costs. */
function largestInteger(der: Buffer): number {
  let largest = 0;
  const numberAt = (start: number, length: number): number =>
    Number(`0x0${der.toString("hex", start, start + length)}`);
  for (let at = 0; at + 2 <= der.length; ) {
    const [tag, size] = [der.readUInt8(at), der.readUInt8(at + 1)];
    const [start, length] = size < 0x80 ? [at + 2, size] : [at + 2 + size - 0x80, numberAt(at + 2, size - 0x80)];
    if (tag === DER.integer) largest = Math.max(largest, numberAt(start, length));
    at = tag === DER.sequence ? start : start + length;
  }
  return largest;
}

const notForSsh = (): KeyFault => new KeyFault("is not an RSA, ECDSA (P-256, P-384, P-521) or Ed25519 key");

function exported(key: KeyObject): JsonWebKey {
  try {
    return key.export({ format: "jwk" });
  } catch {
    // JWK has no name for the key's curve.
    throw notForSsh();
  }
}

function fromJwk({ kty, crv = "", n, e, d, p, q, qi, x, y }: JsonWebKey): ParsedKey {
  if (kty === "RSA") return keyFromFields("ssh-rsa", [n, e, d, qi, p, q].map(mpint));
  if (crv === "Ed25519") return keyFromFields("ssh-ed25519", [bytes(x), Buffer.concat([bytes(d), bytes(x)])]);
  if (!crv.startsWith("P-")) throw notForSsh();
  const curve = crv.replace("P-", "nistp");
  return keyFromFields(`ecdsa-sha2-${curve}`, [curve, Buffer.concat([Buffer.of(4), bytes(x), bytes(y)]), bytes(d)]);
}

function bytes(base64 = ""): Buffer {
  return Buffer.from(base64, "base64url");
}

/** SSH's integers are signed, and JWK's are not. */
function mpint(base64?: string): Buffer {
  const magnitude = bytes(base64);
  return magnitude.readUInt8() < 0x80 ? magnitude : Buffer.concat([Buffer.of(0), magnitude]);
}
