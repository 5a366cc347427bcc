import { optionOf } from "../config/hop.ts";
import { isNone } from "../config/keywords.ts";
import { expandCommand } from "../config/tokens.ts";
import { isPlainType } from "../keys/fields.ts";
import { isNeedOfSystemSsh } from "../needs-system-ssh.ts";
import { keyIdOf } from "../trust/keys.ts";
import { pinsIn } from "../trust/records.ts";
import { trustFor } from "../trust/trust.ts";
import type { Callbacks } from "./callbacks.ts";
import { plainKeyOf } from "./certificate.ts";
import type { LoginStep } from "./login-step.ts";
import { LEGACY } from "./options.ts";
import { configPath, configWord, shellLine } from "./quoting.ts";

/** With `sftp.hostKey`, ssh is left no other ground for trust, since any of these could overrule it. */
const NO_OTHER_TRUST = [
  "UserKnownHostsFile none",
  "GlobalKnownHostsFile none",
  "StrictHostKeyChecking yes",
  "VerifyHostKeyDNS no",
  "GSSAPIKeyExchange no",
  "NoHostAuthenticationForLocalhost no",
];

/**
 * The config lines by which ssh checks a host key. ssh shows each key to its KnownHostsCommand, and there urlop judges it
 * just as for the built-in transport. Only what urlop cannot judge, such as a certificate, is left to ssh.
 */
export async function hostKeyLines({ hop, isTarget, context }: LoginStep, callbacks: Callbacks): Promise<string[]> {
  const { folder } = callbacks;
  const trust = await trustFor(hop, context, isTarget);
  const pins = pinsIn(context.settings["sftp.hostKey"]);
  const judge = await callbacks.answering("host-key", async ([name, base64 = ""]) => {
    // Where an authority may vouch for a certificate, the verdict on the key inside it is left to ssh.
    const key = plainKeyOf(Buffer.from(base64, "base64"));
    const { type, fingerprint } = keyIdOf(key);
    try {
      await trust.check(key);
    } catch (error) {
      if (!isNeedOfSystemSsh(error)) throw error;
      // A pinned key is left to ssh only for RevokedHostKeys, which ssh has checked before it asks.
      if (!pins.some((pin) => pin.fingerprint === fingerprint)) return "";
    }
    return `${name} ${type} ${key.toString("base64")}\n`;
  });
  const script = await folder.writeScript(
    "known-hosts",
    `if [ "$1" = HOSTNAME ]; then ${shellLine(judge)} "$2" "$3" || exit; fi\nshift 3\nexec "$@"`,
  );
  const command = `KnownHostsCommand /bin/sh ${configPath(script)} %I %H %K`;
  const readable = (paths: readonly string[]): Promise<string[]> =>
    Promise.all(paths.map((path) => folder.cleanCopy(path)));
  const revoked = (await readable(hop.options.get("revokedhostkeys")?.filter((path) => !isNone(path)) ?? [])).map(
    configWord,
  );
  const revocations = revoked.length > 0 ? [`RevokedHostKeys ${revoked.join(" ")}`] : [];

  if (isTarget && pins.length > 0) {
    const types = hop.options.has("hostkeyalgorithms") ? [] : trust.knownTypes;
    return [command, ...revocations, ...orderLines(types, context.settings["sftp.legacy"]), ...NO_OTHER_TRUST];
  }
  const [first, ...more] = await readable(trust.files.user);
  const others = [...more, ...(await readable(trust.files.global))];
  const own = optionOf(hop, "knownhostscommand") ?? "none";
  return [
    isNone(own) ? command : `${command} ${expandCommand(own, hop, "ssh")}`,
    ...revocations,
    // ssh adds a new key to the first of the user's files, and only reads the others.
    `UserKnownHostsFile ${first === undefined ? "none" : configPath(first)}`,
    `GlobalKnownHostsFile ${others.map(configWord).join(" ") || "none"}`,
  ];
}

/** Makes ssh ask first for the types of key that can be verified, as it would if it had them in a file. */
function orderLines(types: string[], allowsLegacy = false): string[] {
  const first = types
    .filter((type) => isPlainType(type) && type !== "ssh-dss")
    .map((type) => (type === "ssh-rsa" ? "rsa-sha2-512,rsa-sha2-256" : type));
  if (first.length === 0) return [];
  return [`HostKeyAlgorithms ^${[...new Set(first), ...(allowsLegacy ? [LEGACY.hostkeyalgorithms] : [])].join(",")}`];
}
