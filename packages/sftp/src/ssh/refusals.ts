import type { Prompt } from "ssh2";
import { UrlError } from "urlop/plugin";

const TOO_MANY_CONNECTIONS = 12;
const EXPIRED = /\bexpired\b|\b(must|required to) change\b|\bchange (is )?required\b/i;

/** The error for a password that the server wants changed. */
export function passwordExpired(words: string): UrlError {
  return new UrlError("LoginIncorrect", "the password has expired or must be changed; log in with ssh to change it", {
    detail: words.trim() || undefined,
  });
}

/** The error for a key from the settings that cannot be opened. */
export function wrongPassphrase(name: string): UrlError {
  return new UrlError(
    "LoginIncorrect",
    `the passphrase of ${name} is missing or wrong; the setting sftp.passphrase gives it`,
  );
}

/** Why a login stopped at a server's question. */
export function unanswered(question: string): string {
  return `it wants an answer to ${JSON.stringify(question.trim())}, and nobody could be asked`;
}

/** Whether a server's words say that a password is no longer good. */
export function saysExpired(words: string): boolean {
  return /password/i.test(words) && EXPIRED.test(words);
}

/** Whether a keyboard-interactive question is part of a change of password. `said` is what the server said before it. */
export function asksForChange({ prompt }: Prompt, said: string, hasSentPassword: boolean): boolean {
  const question = prompt.trim().split("\n").at(-1) ?? "";
  if (/\bnew (\w+ )?password/i.test(question)) return true;
  if (!/password/i.test(question)) return false;
  return hasSentPassword && (/\b(old|current)\)? (\w+ )?password/i.test(question) || saysExpired(`${said}\n${prompt}`));
}

/** Whether a server that hung up during the login did so for its own reasons, so that a later try may work. */
export function isBusy(reason: number, words: string): boolean {
  return (
    reason === TOO_MANY_CONNECTIONS ||
    /\b(connections|clients|sessions|users|busy|later|shut|timeout|timed out|maintenance)/i.test(words)
  );
}
