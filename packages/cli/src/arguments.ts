import { readFileSync } from "node:fs";
import { decodeName } from "@urlop/builtins/internal";

const LOGIN_IN_URL = /(\/\/[^/:@\s]*:)\S*@/g;
/** On the web the user may be a token. */
const LOGIN_IN_WEB_URL = /((?:http|dav)s?:\/\/)[^/\s]*@/gi;

/** Masks the password or token of any URL in a text that quotes the user's arguments. */
export function maskPasswords(text: string): string {
  return text
    .replace(LOGIN_IN_URL, "$1***@")
    .replace(LOGIN_IN_WEB_URL, "$1***@")
    .replace(/(https?:\/\/[^?\s]*\?)\S*[^\s']/gi, "$1***")
    .replace(/(authorization:|cookie:|bearer-?_?token=|http\.headers=).*[^\s']/gi, "$1***");
}

/** The command's arguments. Where one holds a password, they are then hidden from `ps`. */
export function commandLine(): string[] {
  const given = process.argv.slice(2);
  const exact = given.some((argument) => argument.includes("\ufffd")) ? withRawBytes(given) : given;
  if (exact.some((argument) => maskPasswords(argument) !== argument)) process.title = "urlop";
  return exact;
}

/** Rereads the arguments from /proc on Linux, because Node replaces any bytes in them that are not UTF-8. */
function withRawBytes(given: string[]): string[] {
  try {
    return decodeName(readFileSync("/proc/self/cmdline"))
      .split("\0")
      .slice(-given.length - 1, -1);
  } catch {
    return given;
  }
}
