import { readFileSync } from "node:fs";
import { decodeName } from "@urlop/builtins/internal";

const LOGIN_IN_URL = /(\/\/[^/:@\s]*:)\S*@/g;

/** Masks the password of any URL in a text that quotes the user's arguments. */
export function maskPasswords(text: string): string {
  return text
    .replace(LOGIN_IN_URL, "$1***@")
    .replace(/(https?:\/\/[^?\s]*\?)\S*[^\s']/gi, "$1***")
    .replace(/(authorization:|cookie:|bearer-?_?token=|http\.headers=).*[^\s']/gi, "$1***");
}

/** The command's arguments. Where one holds a password, they are then hidden from `ps`. */
export function commandLine(): string[] {
  const given = process.argv.slice(2);
  const exact = given.some((argument) => argument.includes("\ufffd")) ? withTheirBytes(given) : given;
  if (exact.some((argument) => maskPasswords(argument) !== argument)) process.title = "urlop";
  return exact;
}

/** Node replaces the bytes of an argument that are not UTF-8. Linux still has them. */
function withTheirBytes(given: string[]): string[] {
  try {
    return decodeName(readFileSync("/proc/self/cmdline"))
      .split("\0")
      .slice(-given.length - 1, -1);
  } catch {
    return given;
  }
}
