import { createHash } from "node:crypto";
import { types } from "node:util";
import ssh2, { type ParsedKey } from "ssh2";

/** A new ed25519 pair in OpenSSH's formats. */
export function freshKeyPair(): { private: string; public: string } {
  for (;;) {
    const pair = ssh2.utils.generateKeyPairSync("ed25519");
    // Now and then ssh2 makes a key that its own parser rejects.
    if (![pair.private, pair.public].some((key) => types.isNativeError(ssh2.utils.parseKey(key)))) return pair;
  }
}

/** Parses a key, or throws an error that names the option it came from. */
export function parseKey(text: string, option: string): ParsedKey {
  const key = ssh2.utils.parseKey(text);
  if (types.isNativeError(key)) throw new TypeError(`${option} holds a key that cannot be read: ${key.message}`);
  return key;
}

/** The public half of a host key, in the two forms that clients pin. */
export function describeHostKey(privateKey: string): { hostKey: string; fingerprint: string } {
  const key = parseKey(privateKey, "hostKeys");
  const blob = key.getPublicSSH();
  return {
    hostKey: `${key.type} ${blob.toString("base64")}`,
    fingerprint: `SHA256:${createHash("sha256").update(blob).digest("base64").replace(/=+$/, "")}`,
  };
}
