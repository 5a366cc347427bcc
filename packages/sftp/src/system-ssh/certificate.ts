import { encodeFields, readFields } from "../keys/fields.ts";
import { typeOf } from "../trust/keys.ts";

/** How many fields follow the type in a public key. */
const FIELD_COUNTS: Record<string, number> = { "ssh-ed25519": 1, "ssh-dss": 4, "sk-ecdsa-sha2-nistp256": 3 };

export function isCertificate(publicKey: Buffer | undefined): boolean {
  return publicKey !== undefined && typeOf(publicKey).includes("-cert-");
}

/** The public key that a certificate is for. A plain key is given back as it is. */
export function plainKeyOf(publicKey: Buffer): Buffer {
  if (!isCertificate(publicKey)) return publicKey;
  const fields = readFields(publicKey);
  const [type, _nonce] = [fields.text().replace(/-cert-.*/, ""), fields.bytes()];
  const own = Array.from({ length: FIELD_COUNTS[type] ?? 2 }, () => fields.bytes());
  return encodeFields(type.startsWith("sk-") ? `${type}@openssh.com` : type, ...own);
}
