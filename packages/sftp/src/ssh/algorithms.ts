import type { Algorithms, ServerHostKeyAlgorithm } from "ssh2";

const HOST_KEYS: ServerHostKeyAlgorithm[] = [
  "ssh-ed25519",
  "ecdsa-sha2-nistp256",
  "ecdsa-sha2-nistp384",
  "ecdsa-sha2-nistp521",
  "rsa-sha2-512",
  "rsa-sha2-256",
];

/**
 * The algorithms to offer. A server with several host keys presents the first type in this list, so the types that can
 * be verified come first.
 */
export function algorithmsFor(knownTypes: readonly string[], legacy: boolean): Algorithms {
  const all: ServerHostKeyAlgorithm[] = legacy ? [...HOST_KEYS, "ssh-rsa", "ssh-dss"] : HOST_KEYS;
  const isKnown = (algorithm: string): boolean => knownTypes.includes(algorithm.replace(/^rsa-sha2-.*/, "ssh-rsa"));
  const added = <Name extends string>(...append: Name[]): { append: Name[]; prepend: Name[]; remove: Name[] } => ({
    append: legacy ? append : [],
    prepend: [],
    remove: [],
  });
  return {
    serverHostKey: [...all.filter(isKnown), ...all.filter((algorithm) => !isKnown(algorithm))],
    kex: added("diffie-hellman-group14-sha1", "diffie-hellman-group-exchange-sha1", "diffie-hellman-group1-sha1"),
    // With AES instructions in the processor, AES-GCM is by far ssh2's fastest cipher.
    cipher: [
      "aes128-gcm@openssh.com",
      "aes256-gcm@openssh.com",
      "aes128-ctr",
      "aes192-ctr",
      "aes256-ctr",
      ...added("aes128-cbc", "aes256-cbc", "3des-cbc").append,
    ],
  };
}

/**
 * The algorithms that a server offers, parsed from its first bytes: the identification line and the unencrypted
 * KEXINIT.
 */
export function offeredAlgorithms(firstBytes: Buffer): string | undefined {
  const ident = /(?:^|\n)SSH-[^\n]*\n/.exec(firstBytes.toString("latin1"));
  if (!ident) return undefined;
  // The name-lists follow the packet length, the padding length, the message type and the cookie.
  let at = ident.index + ident[0].length + 4 + 1 + 1 + 16;
  const lists: string[] = [];
  for (const title of ["key exchange", "host keys", "ciphers"]) {
    if (at + 4 > firstBytes.length) break;
    const end = at + 4 + firstBytes.readUInt32BE(at);
    lists.push(`${title}: ${firstBytes.toString("latin1", at + 4, end)}`);
    at = end;
  }
  return lists.join("; ");
}
