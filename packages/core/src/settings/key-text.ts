import { existsSync } from "node:fs";

/** The armour of PEM, SSH2 and PuTTY files, and the private member of a JSON Web Key. */
const ARMOUR = /-{4,5} ?(BEGIN|END) |PuTTY-User-Key-File-\d|Private-Lines: |"d"\s*:\s*"/;

/** How base64 starts when it encodes PEM, OpenSSH's format, PuTTY's, or a key in DER. */
const ENCODED_START = /^(LS0tLS|b3BlbnNzaC1rZXk|UHVUVFkt|M[C-I][\w+/-]{4,5}[AB][\w+/-]{56})/;

/** A path can be made of base64's characters, but seldom a long one that is relative and mixes cases and digits. */
function isLongEncoding(text: string): boolean {
  const isBase64 =
    /^(?!\/)[A-Za-z\d+/]{100,}={0,2}$/.test(text) && [/[a-z]/, /[A-Z]/, /\d/].every((kind) => kind.test(text));
  return isBase64 || /^30[\da-f]{94,}$/i.test(text);
}

/**
 * Whether what was given as a file's name is rather a key or a certificate, which no message may repeat. The name of a file
 * that exists never is.
 */
export function isKeyText(text: string): boolean {
  // Environment variables and secret stores add quotes, and turn line ends into spaces or into a literal \n.
  const bare = text.replace(/\\[rn]|[\s"']/g, "").replace(/^(base64:|data:[^,]*,)/i, "");
  return (ARMOUR.test(text) || ENCODED_START.test(bare) || isLongEncoding(bare)) && !existsSync(text);
}
