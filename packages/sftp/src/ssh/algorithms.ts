import type { Algorithms } from "ssh2";
import { UrlError } from "urlop/plugin";
import { type Hop, optionOf } from "../config/hop.ts";
import { fitsPattern } from "../config/patterns.ts";
import { needsSystemSsh } from "../needs-system-ssh.ts";

/** One of the lists that client and server agree on, with the names in it that ssh2 has. */
interface Kind {
  title: string;
  keyword: string;
  usual: string[];
  /** Added by `sftp.legacy`. */
  legacy: string[];
  /** Used only where the config names them. */
  rare?: string[];
}

const CURVES = ["nistp256", "nistp384", "nistp521"];
const SIGNATURES = ["ssh-ed25519", ...CURVES.map((curve) => `ecdsa-sha2-${curve}`), "rsa-sha2-512", "rsa-sha2-256"];
const diffieHellman = (...groups: string[]): string[] => groups.map((group) => `diffie-hellman-group${group}`);

const KEX: Kind = {
  title: "key exchange",
  keyword: "KexAlgorithms",
  usual: [
    "curve25519-sha256@libssh.org",
    "curve25519-sha256",
    ...CURVES.map((curve) => `ecdh-sha2-${curve}`),
    ...diffieHellman("-exchange-sha256", "14-sha256", "15-sha512", "16-sha512", "17-sha512", "18-sha512"),
  ],
  legacy: diffieHellman("14-sha1", "-exchange-sha1", "1-sha1"),
};
const HOST_KEYS: Kind = {
  title: "host keys",
  keyword: "HostKeyAlgorithms",
  usual: SIGNATURES,
  legacy: ["ssh-rsa", "ssh-dss"],
};
const CIPHERS: Kind = {
  title: "ciphers",
  keyword: "Ciphers",
  // With AES instructions in the processor, AES-GCM is by far ssh2's fastest cipher.
  usual: ["aes128-gcm@openssh.com", "aes256-gcm@openssh.com", "aes128-ctr", "aes192-ctr", "aes256-ctr"],
  legacy: ["aes128-cbc", "aes192-cbc", "aes256-cbc", "3des-cbc"],
};
const MACS: Kind = {
  title: "MACs",
  keyword: "MACs",
  usual: ["-etm@openssh.com", ""].flatMap((end) =>
    ["sha2-256", "sha2-512", "sha1"].map((hash) => `hmac-${hash}${end}`),
  ),
  legacy: ["hmac-sha1-96", "hmac-md5", "hmac-md5-96"],
  rare: ["hmac-sha2-256-96", "hmac-sha2-512-96", "hmac-ripemd160"],
};
/** The lists of a KEXINIT, in order. Ciphers and MACs have one for each direction. */
const KEXINIT = [KEX, HOST_KEYS, CIPHERS, CIPHERS, MACS, MACS];
/** What OpenSSH offers unasked, and the built-in transport lacks. */
const OPENSSH_ONLY = /^(chacha20-poly1305|sntrup761|mlkem|umac-|sk-)|^(?!ssh-(rsa|dss)).*-cert-v01@/;

/**
 * Applies a list of the config to `candidates`. As in OpenSSH, it replaces the `usual` ones, or after `+` follows them,
 * after `^` leads them, and after `-` is taken from them.
 */
function configured(list: string | undefined, usual: string[], candidates: string[]): string[] {
  if (!list) return usual;
  const named = list
    .replace(/^[-+^]/, "")
    .split(",")
    .flatMap((pattern) => candidates.filter((name) => fitsPattern(name, pattern)));
  if (list.startsWith("-")) return usual.filter((name) => !named.includes(name));
  return list.startsWith("+") ? [...usual, ...named] : list.startsWith("^") ? [...named, ...usual] : named;
}

const listOf = (hop: Hop, { keyword }: Kind): string | undefined => optionOf(hop, keyword.toLowerCase());

function namesFor(kind: Kind, hop: Hop, allowsLegacy: boolean): string[] {
  const { usual, legacy, rare = [] } = kind;
  return [...configured(listOf(hop, kind), usual, [...usual, ...legacy, ...rare]), ...(allowsLegacy ? legacy : [])];
}

/**
 * The algorithms to offer. A server with several host keys presents the first type in the list, so the types that can be
 * verified come first, unless the config gives an order.
 */
export function algorithmsFor(hop: Hop, knownTypes: readonly string[], allowsLegacy: boolean): Algorithms {
  const hostKeys = namesFor(HOST_KEYS, hop, allowsLegacy);
  const isKnown = (name: string): boolean => knownTypes.includes(name.replace(/^rsa-sha2-.*/, "ssh-rsa"));
  const first = /^[^-+]/.test(listOf(hop, HOST_KEYS) ?? "") ? [] : hostKeys.filter(isKnown);
  // Given as patterns, names that this runtime lacks are passed over, where a plain list would make ssh2 throw.
  // Its types leave out patterns, which its manual has.
  const exactly = (names: string[]): never =>
    ({ remove: [/./], append: names.map((name) => new RegExp(`^${name}$`)) }) as never;
  return {
    serverHostKey: exactly([...first, ...hostKeys]),
    kex: exactly(namesFor(KEX, hop, allowsLegacy)),
    cipher: exactly(namesFor(CIPHERS, hop, allowsLegacy)),
    hmac: exactly(namesFor(MACS, hop, allowsLegacy)),
  };
}

/**
 * The algorithm to log in with for a type of key, or undefined if the config allows none. `accepted` is the server's
 * list (RFC 8308). A server that sends none is taken to know only SHA-1 for RSA.
 */
export function signatureAlgorithm(
  hop: Hop,
  type: string,
  accepted: readonly string[] = ["ssh-rsa"],
): string | undefined {
  const [, suffix] = /^ssh-rsa(.*)/.exec(type) ?? [];
  const all = suffix === undefined ? [type] : ["rsa-sha2-256", "rsa-sha2-512", "ssh-rsa"].map((name) => name + suffix);
  const allowed = configured(optionOf(hop, "pubkeyacceptedalgorithms"), all, all);
  return allowed.find((name) => accepted.includes(name.replace(/-cert-.*/, ""))) ?? allowed[0];
}

/** The lists that a server offers, from its first bytes: the identification line and the unencrypted KEXINIT. */
export function offeredAlgorithms(firstBytes: Buffer): string[][] | undefined {
  const ident = /(?:^|\n)SSH-[^\n]*\n/.exec(firstBytes.toString("latin1"));
  if (!ident) return undefined;
  // The name-lists follow the packet length, the padding length, the message type and the cookie.
  let at = ident.index + ident[0].length + 4 + 1 + 1 + 16;
  const lists: string[][] = [];
  while (lists.length < KEXINIT.length && at + 4 <= firstBytes.length) {
    const end = at + 4 + firstBytes.readUInt32BE(at);
    lists.push(firstBytes.toString("latin1", at + 4, end).split(","));
    at = end;
  }
  return lists;
}

/** The error for a server that shares no algorithm of some kind with us. It names the way out, if there is one. */
export function noSharedAlgorithm(hop: Hop, allowsLegacy: boolean, offered: string[][]): UrlError {
  const offers = KEXINIT.map((kind, at) => ({ kind, theirs: offered[at] ?? [] }));
  const detail = [...new Set(offers.map(({ kind, theirs }) => `${kind.title}: ${theirs}`))].join("; ");
  const shared = (kind: Kind, theirs: string[]): string | undefined =>
    namesFor(kind, hop, allowsLegacy).find((name) => theirs.includes(name));
  const ciphers = offered[2] ?? [];
  const cipher = shared(CIPHERS, ciphers) ?? ciphers.find((name) => OPENSSH_ONLY.test(name));
  const needsMac = !/-gcm|^chacha20/.test(cipher ?? "");
  const lacking = offers.filter(({ kind, theirs }) => !shared(kind, theirs) && (kind !== MACS || needsMac));
  const titles = [...new Set(lacking.map(({ kind }) => kind.title))].join(" and ");
  const why = `no matching algorithm for ${titles || "the connection"}`;
  const beyondSystem = lacking.filter(({ kind, theirs }) => {
    const usual = theirs.filter((name) => OPENSSH_ONLY.test(name));
    return configured(listOf(hop, kind), usual, theirs).length === 0;
  });
  if (lacking.length > 0 && beyondSystem.length === 0) return needsSystemSsh("Unsupported", why, detail);
  const ways = beyondSystem.map(({ kind, theirs }) => {
    if (kind.legacy.some((name) => theirs.includes(name)))
      return "; the setting sftp.legacy=true allows old and weak algorithms";
    return `; ${kind.keyword} in the ssh config must name one that the server offers`;
  });
  return new UrlError("Unsupported", why + [...new Set(ways)].join(""), { detail });
}
