import type { Hop } from "../config/hop.ts";
import { configWord } from "./quoting.ts";

/**
 * The options that go to ssh as the user's config has them. Files, commands and the route are resolved first, and are
 * written elsewhere. Whatever is left out keeps ssh's default, which is off for forwardings, commands and terminals.
 */
const PASSED_ON =
  /^(addkeystoagent|addressfamily|bindaddress|bindinterface|casignaturealgorithms|checkhostip|ciphers|compression|connectionattempts|connecttimeout|enablesshkeysign|fingerprinthash|gssapi\w+|hashknownhosts|hostbased\w+|hostkeyalgorithms|hostkeyalias|identitiesonly|ipqos|kbdinteractive\w+|kexalgorithms|macs|nohostauthenticationforlocalhost|passwordauthentication|pkcs11provider|pubkey\w+|rekeylimit|requiredrsasize|securitykeyprovider|sendenv|serveralive\w+|setenv|stricthostkeychecking|tcpkeepalive|usekeychain|verifyhostkeydns)$/;

/** What `sftp.legacy` adds. `ssh-?s?` is RSA, and DSA too in those versions that still know it. */
export const LEGACY = {
  kexalgorithms: "diffie-hellman-group14-sha1,diffie-hellman-group-exchange-sha1,diffie-hellman-group1-sha1",
  ciphers: "aes128-cbc,aes192-cbc,aes256-cbc,3des-cbc",
  macs: "hmac-sha1-96,hmac-md5,hmac-md5-96",
  hostkeyalgorithms: "ssh-?s?",
  pubkeyacceptedalgorithms: "ssh-?s?",
};

/** The lines that every ssh gets. */
export const FIXED_LINES = [
  // Only some builds have these.
  "IgnoreUnknown usekeychain,gssapi*,requiredrsasize",
  "LogLevel VERBOSE",
  "UpdateHostKeys no",
  // This also counts the tries of a passphrase. A second request for the password is never answered.
  "NumberOfPasswordPrompts 3",
];

/** The lines for the options that need no resolving. ssh takes the first value of each, so these come last. */
export function passedOnLines(hop: Hop, legacy: boolean): string[] {
  const options = new Map([...hop.options].filter(([keyword]) => PASSED_ON.test(keyword)));
  for (const [keyword, added] of legacy ? Object.entries(LEGACY) : []) {
    const [own] = options.get(keyword) ?? [];
    if (!own?.startsWith("-")) options.set(keyword, [own ? `${own},${added}` : `+${added}`]);
  }
  return [...options].map(([keyword, words]) => [keyword, ...words.map(configWord)].join(" "));
}
