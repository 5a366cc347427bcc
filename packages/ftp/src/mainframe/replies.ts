// What the replies of z/OS and IBM i mean. The session reads these, so this file imports nothing of it.
import type { UrlErrorCode } from "urlop/plugin";

export type MainframeKind = "zos" | "ibm-i";

/** The greeting can be changed, but not the reply to PWD. */
const SIGNATURES: [MainframeKind, RegExp][] = [
  ["zos", /\bIBM FTP CS |^"'[^"/]*'" .*working directory|" is the (?:HFS|z\/OS UNIX) working directory/m],
  ["ibm-i", /^QTCP at |" is current library/m],
];

/** The mainframe that a greeting or a reply to PWD comes from, if it is one. */
export function mainframeIn(replyText: string): MainframeKind | undefined {
  return SIGNATURES.find(([, signature]) => signature.test(replyText))?.[0];
}

/** Records were cut off. z/OS may say so in a reply that reports success. */
export const TRUNCATED = /data was truncated|\brecords?\b.{0,200}\b(?:were truncated|longer than the LRECL)/is;

/** Reasons for a refusal. Some come with a code that invites a retry, which would be of no use. */
export const MAINFRAME_REASONS: [RegExp, UrlErrorCode, string][] = [
  [/completion code and reason: [BDE]37\b/, "Failed", "no space left in the data set"],
  [/\bnonexistent (?:member|data set|partitioned)/i, "NotFound", "no such file or directory"],
  [/\bnot authori[sz]ed\b/i, "PermissionDenied", "permission denied"],
];
