import { type Checksum, UrlError } from "urlop/plugin";
import { isSuccess } from "../reply.ts";
import type { Session } from "./session.ts";

/**
 * Each algorithm with its name in HASH, its older X command, and its digest's length in hex, in order of preference.
 */
const ALGORITHMS = [
  { algorithm: "sha256", name: "SHA-256", verb: "XSHA256", digits: 64 },
  { algorithm: "sha512", name: "SHA-512", verb: "XSHA512", digits: 128 },
  { algorithm: "sha1", name: "SHA-1", verb: "XSHA1", digits: 40 },
  { algorithm: "md5", name: "MD5", verb: "XMD5", digits: 32 },
];

/** How long a server may take to hash a file. It sends nothing meanwhile, so the usual time-out cannot apply. */
const MAX_HASH_MS = 30 * 60_000;

/** Asks the server for a file's hash, by HASH or by one of the X commands. */
export async function checksum(session: Session, path: string, wanted?: string): Promise<Checksum> {
  const inHash = session.hasFeature("HASH")
    ? session.features.find((line) => line.startsWith("HASH "))?.split(/[ ;*]+/)
    : [];
  const { controls, settings } = session;
  const deadline = performance.now() + MAX_HASH_MS;
  const pulse = setInterval(
    () => performance.now() < deadline && controls.heartbeat?.(),
    (settings.timeout || MAX_HASH_MS) / 4,
  );
  try {
    for (const { algorithm, name, verb, digits } of ALGORITHMS.filter(
      (each) => each.algorithm === (wanted ?? each.algorithm),
    )) {
      const byHash = inHash?.includes(name) && isSuccess(await session.send("OPTS", `HASH ${name}`));
      if (!byHash && !session.hasFeature(verb)) continue;
      const reply = await session.sendOptional(byHash ? "HASH" : verb, path);
      // The reply may end with the file's name, which could itself look like a hash.
      const digest =
        reply && isSuccess(reply) && new RegExp(`(?:^|\\s)([0-9a-f]{${digits}})(?:\\s|$)`, "i").exec(reply.text)?.[1];
      if (digest) return { algorithm, digest: digest.toLowerCase() };
    }
  } finally {
    clearInterval(pulse);
  }
  throw new UrlError("Unsupported", "the server gives no hash of this file");
}
