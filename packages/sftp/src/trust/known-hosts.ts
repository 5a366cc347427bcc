import { createHash, createHmac } from "node:crypto";

/** A key that known_hosts has for a host. */
export interface KnownKey {
  type: string;
  fingerprint: string;
  isRevoked: boolean;
  /** The file and line. */
  place: string;
}

/** A key's SHA-256 fingerprint, as OpenSSH prints it. */
export function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
}

/** The type name at the start of a key blob, such as `ssh-ed25519`. */
export function typeOf(key: Buffer): string {
  return key.toString("latin1", 4, 4 + key.readUInt32BE());
}

/** How known_hosts names a host: alone on port 22, and otherwise with its port. */
export function knownName(host: string, port: number): string {
  return port === 22 ? host : `[${host}]:${port}`;
}

/** The keys that a known_hosts file has for a name, whether its entries are plain, lists, patterns or hashed. */
export function keysFor(name: string, text: string, path: string): KnownKey[] {
  return text.split("\n").flatMap((line, at) => {
    const [, marker, hosts = "", type, key] = /^\s*(?:@(\S+)\s+)?([^#\s]\S*)\s+(\S+)\s+([\w+/=]+)/.exec(line) ?? [];
    // `@cert-authority` lines are skipped: host certificates are not supported.
    if (!type || !key || (marker && marker !== "revoked") || !matches(name, hosts)) return [];
    return [
      {
        type,
        fingerprint: fingerprintOf(Buffer.from(key, "base64")),
        isRevoked: marker === "revoked",
        place: `${path}, line ${at + 1}`,
      },
    ];
  });
}

function matches(name: string, hosts: string): boolean {
  const [, salt, hash] = /^\|1\|([^|]+)\|(.+)/.exec(hosts) ?? [];
  if (salt) return createHmac("sha1", Buffer.from(salt, "base64")).update(name).digest("base64") === hash;
  const fits = (pattern: string): boolean =>
    new RegExp(
      `^${pattern
        .replace(/[^\w*?]/g, "\\$&")
        .replace(/\*+/g, ".*")
        .replaceAll("?", ".")}$`,
      "i",
    ).test(name);
  const patterns = hosts.split(",");
  return patterns.some(fits) && !patterns.some((pattern) => pattern.startsWith("!") && fits(pattern.slice(1)));
}
