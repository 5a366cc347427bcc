import type { Algorithms, ServerHostKeyAlgorithm } from "ssh2";

const HOST_KEYS: ServerHostKeyAlgorithm[] = [
  "ssh-ed25519",
  "ecdsa-sha2-nistp256",
  "ecdsa-sha2-nistp384",
  "ecdsa-sha2-nistp521",
  "rsa-sha2-512",
  "rsa-sha2-256",
];

/** What to offer. A server with several keys shows the first type that is asked for, so those that can be checked go first. */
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
    // With the processor's AES instructions, this is by far the fastest that ssh2 has.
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

/** What a server offers, read from the first bytes that it sent: its ident line, and then its KEXINIT in the clear. */
export function offerIn(opening: Buffer): string | undefined {
  const ident = /(?:^|\n)SSH-[^\n]*\n/.exec(opening.toString("latin1"));
  if (!ident) return undefined;
  // The packet's length, its padding's length, its type and a cookie come before the lists.
  let at = ident.index + ident[0].length + 4 + 1 + 1 + 16;
  const lists: string[] = [];
  for (const title of ["key exchange", "host keys", "ciphers"]) {
    if (at + 4 > opening.length) break;
    const end = at + 4 + opening.readUInt32BE(at);
    lists.push(`${title}: ${opening.toString("latin1", at + 4, end)}`);
    at = end;
  }
  return lists.join("; ");
}
