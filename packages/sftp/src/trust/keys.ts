import { createHash } from "node:crypto";

/** A public key, as far as trust needs it. */
export interface KeyId {
  type: string;
  fingerprint: string;
}

/** The type name at the start of a key blob, such as `ssh-ed25519`. */
export function typeOf(blob: Buffer): string {
  return blob.length < 4 ? "" : blob.toString("latin1", 4, 4 + blob.readUInt32BE());
}

/** The type and the SHA-256 fingerprint of a key blob, as OpenSSH prints them. */
export function keyIdOf(blob: Buffer): KeyId {
  const digest = createHash("sha256").update(blob).digest("base64");
  return { type: typeOf(blob), fingerprint: `SHA256:${digest.replace(/=+$/, "")}` };
}

/** Reads a plain key as a file has it. One that is cut short, or is not of the type that it claims, gives undefined. */
export function parseKey(type: string, base64: string): KeyId | undefined {
  const blob = Buffer.from(base64, "base64");
  const id = keyIdOf(blob);
  const isWhole = /^[A-Za-z\d+/]+={0,2}$/.test(base64) && fieldsOf(blob).length > 1;
  return isWhole && !type.includes("-cert-") && id.type === type.replace(/^rsa-sha2-\d+$/, "ssh-rsa") ? id : undefined;
}

/** The size of an RSA key's modulus in bits. Any other key gives undefined. */
export function rsaBitsOf(blob: Buffer): number | undefined {
  const [type, , modulus] = fieldsOf(blob);
  return type?.toString() === "ssh-rsa" ? BigInt(`0x0${modulus?.toString("hex") ?? ""}`).toString(2).length : undefined;
}

/** The strings that a blob is made of, each after its length. A blob that is anything else has none. */
function fieldsOf(blob: Buffer): Buffer[] {
  const fields: Buffer[] = [];
  let at = 0;
  while (at + 4 <= blob.length && fields.length < 8) {
    const start = at + 4;
    at = start + blob.readUInt32BE(at);
    fields.push(blob.subarray(start, at));
  }
  return at === blob.length ? fields : [];
}
