import { createHash, randomBytes } from "node:crypto";
import type { Challenge } from "./challenge.ts";

/** The algorithms of RFC 7616, the weakest first, with Node's names for them. */
const HASHES = new Map([
  ["MD5", "md5"],
  ["SHA-256", "sha256"],
  ["SHA-512-256", "sha512-256"],
]);

const algorithmOf = ({ parameters }: Challenge): string =>
  (parameters.get("algorithm") ?? "MD5").toUpperCase().replace(/-SESS$/, "");
const quoted = (text: string): string => `"${text.replace(/["\\]/g, "\\$&")}"`;

/**
 * The strongest supported Digest challenge. `auth-int` is not supported: it needs the body's hash before the body is
 * sent.
 */
export function bestDigest(challenges: readonly Challenge[]): Challenge | undefined {
  const rank = (challenge: Challenge): number => [...HASHES.keys()].indexOf(algorithmOf(challenge));
  return challenges
    .filter(({ scheme, parameters }) => scheme === "digest" && parameters.has("nonce"))
    .filter(
      (challenge) => rank(challenge) >= 0 && /(^|,)\s*auth\s*(,|$)/i.test(challenge.parameters.get("qop") ?? "auth"),
    )
    .sort((a, b) => rank(b) - rank(a))[0];
}

/** The inputs to one Digest response. Each string holds raw bytes, as Latin-1. */
export interface DigestInput {
  user: string;
  password: string;
  method: string;
  target: string;
  /** How many requests have used this nonce, this one included. */
  count: number;
}

/** The `Authorization` header for a Digest challenge. */
export function digestAuthorization(
  challenge: Challenge,
  { user, password, method, target, count }: DigestInput,
): string {
  const { realm = "", nonce = "", opaque, qop, algorithm } = Object.fromEntries(challenge.parameters);
  const hash = (...parts: string[]): string =>
    createHash(HASHES.get(algorithmOf(challenge)) as string)
      .update(parts.join(":"), "latin1")
      .digest("hex");
  const [cnonce, nc] = [randomBytes(16).toString("hex"), count.toString(16).padStart(8, "0")];
  const isSession = /-sess$/i.test(algorithm ?? "");
  const secret = hash(user, realm, password);
  const key = isSession ? hash(secret, nonce, cnonce) : secret;
  const response = hash(key, nonce, ...(qop ? [nc, cnonce, "auth"] : []), hash(method, target));
  const fields = [
    ...Object.entries({ username: user, realm, nonce, uri: target, response }).map(
      ([name, value]) => `${name}=${quoted(value)}`,
    ),
    algorithm && `algorithm=${algorithm}`,
    opaque !== undefined && `opaque=${quoted(opaque)}`,
    qop && `qop=auth, nc=${nc}`,
    (qop || isSession) && `cnonce=${quoted(cnonce)}`,
  ];
  return `Digest ${fields.filter(Boolean).join(", ")}`;
}
