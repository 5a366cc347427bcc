import { UrlError, type UrlErrorCode } from "urlop/plugin";
import { MAINFRAME_REASONS, TRUNCATED } from "./mainframe/replies.ts";
import { type FtpReply, isUnknownCommand } from "./reply.ts";

/** Servers reply 550 to nearly every failure, so the reason has to be read from the reply's text. */
const REASON_PATTERNS: [RegExp, UrlErrorCode, string][] = [
  [/no space|disk (is )?full|quota|insufficient (storage|disk)|ENOSPC/i, "Failed", "no space left on the server"],
  [/not empty|ENOTEMPTY/i, "NotEmpty", "the directory is not empty"],
  [/(file|already|directory) exists|EEXIST/i, "AlreadyExists", "already exists"],
  [/no such|not found|(n't|not) exist|cannot find|ENOENT/i, "NotFound", "no such file or directory"],
  [/not a (valid )?directory|ENOTDIR/i, "NotFound", "not a directory"],
  [/is a directory|read a directory|EISDIR/i, "Failed", "is a directory"],
  [
    /denied|not permitted|no (access|permission)|prohibited|forbidden|read-only|EACCES|EPERM/i,
    "PermissionDenied",
    "permission denied",
  ],
  [/name too long|ENAMETOOLONG/i, "LimitExceeded", "the name is too long"],
  [/cross-device|EXDEV/i, "Unsupported", "cannot rename across file systems"],
  ...MAINFRAME_REASONS,
];

const vague = new WeakSet<UrlError>();

/** Whether the error comes from a refusal that gave no usable reason, so that the caller should probe for one. */
export function isVague(error: unknown): error is UrlError {
  return vague.has(error as UrlError);
}

/** Marks a refusal whose stated reason cannot be trusted, so that it is treated as one that gave none. */
export function asVague(error: UrlError): UrlError {
  vague.add(error);
  return error;
}

/** Whether a reply to a question about `path` refuses to answer it, and does not say or hint that the path is missing. */
export function isDenial(reply: FtpReply, path?: string): boolean {
  if (reply.code < 400) return false;
  const error = refusal(reply, "", path);
  return error.message !== "is a directory" && !vague.has(error) && error.code !== "NotFound";
}

/** A reply's text as it was sent, for an error's `detail`. */
export function replyDetail({ lines }: FtpReply): string {
  return lines.join(" ").slice(0, 1000);
}

/** A reply's text without the path that it may echo, since a path could match one of the patterns. */
function textWithout({ text }: FtpReply, path = ""): string {
  return path.length > 3 ? text.replaceAll(path, "") : text;
}

/** The error for a reply that refuses `verb`. */
export function refusal(reply: FtpReply, verb: string, argument?: string): UrlError {
  const { code } = reply;
  const error = (kind: UrlErrorCode, message: string, temporary = false): UrlError =>
    new UrlError(kind, message, { detail: replyDetail(reply), temporary });
  const text = textWithout(reply, argument);

  if (TRUNCATED.test(text)) return error("Failed", "a line is longer than the server's records, and was cut off");
  if (code < 400 && !isUnknownCommand(reply)) return error("Parse", `the server gave an unexpected answer to ${verb}`);
  if (code === 421) return error("Connection", "the server is closing the connection", true);
  if ((code === 522 || code === 425) && /reuse|resum/i.test(text)) {
    return error(
      "Failed",
      "the server did not accept the resumed TLS session on the data connection; try the setting tls.maxVersion=1.2",
    );
  }
  if (code === 521 || code === 522)
    return error("Failed", "the server refused the data connection's TLS, or its lack of it; see ftp.clearData");
  if (code === 425) return error("Connection", "the server could not open the data connection", true);
  if (code === 530 || code === 532) return error("PermissionDenied", "the login does not allow this");

  const matches = REASON_PATTERNS.filter(([pattern]) => pattern.test(text));
  const [only] = new Set(matches.map(([, kind]) => kind)).size === 1 ? matches : [];
  if (only) return error(only[1], only[2]);
  if (code === 426) return error("Connection", "the server broke off the transfer", true);
  if (isUnknownCommand(reply)) return error("Unsupported", `the server does not support ${verb}`);
  if (code === 452 || code === 552) return error("Failed", "no space left on the server");
  // This is all that vsftpd says of a full disk.
  if (/failure writing to local file/i.test(text))
    return error("Failed", "the server could not write the file; it may have no space left");
  const refused = error("Failed", `the server refused ${verb}`, code < 500);
  if (code === 450 || (code >= 550 && code <= 553)) vague.add(refused);
  return refused;
}
