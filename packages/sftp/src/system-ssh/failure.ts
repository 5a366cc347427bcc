import { amendError, UrlError, type UrlErrorCode, type UrlErrorOptions } from "urlop/plugin";
import { endedBeforeSftp } from "../errors.ts";
import { passwordExpired, saysExpired } from "../ssh/refusals.ts";
import type { Ending } from "./process.ts";

/** ssh's exit status for a failure of its own. */
const OWN_FAILURE = 255;
const TEMPORARY = { temporary: true };
const LOGGED_IN = /^Authenticated to /;
/** What ssh says of things that went well. */
const PROGRESS = /^(Authenticated (to|using) |Transferred: |Bytes per second: |Warning: Permanently added |@+$)/;
/** What ssh says when a key stays locked. Its agent is urlop, so this would send the user after the wrong thing. */
const OF_OWN_AGENT = /^sign_and_send_pubkey: .*agent refused operation$/;

/** What ssh's words mean. The first row that fits any line wins, since one failure often brings on others. */
const CAUSES: [words: RegExp, code: UrlErrorCode, message: string, options?: UrlErrorOptions][] = [
  [
    /Bad configuration option: (knownhostscommand|pubkeyacceptedalgorithms)/i,
    "Unsupported",
    "the system's ssh is too old; it must be OpenSSH 8.7 or later",
  ],
  [
    /line \d+: (Bad|Invalid|unsupported option|.*(missing|extra) argument)|^Unsupported KEX/i,
    "Unsupported",
    "the system's ssh does not accept an option of the ssh config",
  ],
  [/^remote username contains invalid/, "InvalidUrl", "the system's ssh does not accept the user's name"],
  [
    /^Host key verification failed|revoked by file|^Error checking host key|KnownHostsCommand failed/,
    "Untrusted",
    "the system's ssh does not trust the host key",
  ],
  [
    /^Unable to negotiate with /,
    "Unsupported",
    "the system's ssh shares no algorithm with the server; the setting sftp.legacy=true allows old and weak algorithms",
  ],
  [
    /Too many authentication failures/i,
    "LoginIncorrect",
    "the server gave up after too many keys; name the right one with the setting sftp.identityFile",
  ],
  [/Permission denied \(.*\)\.$/, "LoginIncorrect", "the server refused the login"],
  [/^subsystem request failed/, "Unsupported", "the server does not offer SFTP"],
  [
    /Could not resolve hostname .*Temporary failure/,
    "HostNotFound",
    "the host's name could not be looked up",
    TEMPORARY,
  ],
  [/Could not resolve hostname/, "HostNotFound", "the host was not found"],
  [/^(channel \d+: open failed|stdio forwarding failed)/i, "Connection", "the jump host cannot connect", TEMPORARY],
  [/^(bind|getaddrinfo:|getifaddrs:) /, "Connection", "cannot connect from the local address that was asked for"],
  [
    /connect to host .*: Connection refused/,
    "Connection",
    "the connection was refused",
    { ...TEMPORARY, reason: "ConnectionRefused" },
  ],
  [/(Connection|Operation) timed out|^Timeout, server/, "Timeout", "the server did not answer in time", TEMPORARY],
  [
    /^(?!ssh:)(\S*sh|env): .*(not found|No such file|Permission denied)/,
    "Unsupported",
    "the ProxyCommand cannot be run",
  ],
  [/invalid format$|invalid characters$/, "Connection", "the server does not speak SSH"],
];

/** What ssh and the server have said that may explain a failure. */
export function complaintsIn(lines: string[]): string | undefined {
  return (
    lines
      .filter((line) => !PROGRESS.test(line) && !OF_OWN_AGENT.test(line))
      .join(" ")
      .trim()
      .slice(-2000) || undefined
  );
}

/** The error for an ssh that ended before SFTP began. `servers` is how many it had to log in to. */
export function failureOf({ status, lines }: Ending, servers: number, sentPassword: boolean): UrlError {
  const detail = complaintsIn(lines);
  const isLoggedIn = lines.filter((line) => LOGGED_IN.test(line)).length >= servers;
  if ((sentPassword || isLoggedIn) && lines.some(saysExpired)) return passwordExpired(detail ?? "");
  const isOwn = status === OWN_FAILURE || status === null;
  const cause = isOwn && CAUSES.find(([words]) => lines.some((line) => words.test(line)));
  if (cause && cause[1] === "LoginIncorrect") return new UrlError(cause[1], cause[2], { detail });
  if (cause) return new UrlError(cause[1], quoting(cause[2], detail), cause[3]);
  if (!isOwn || isLoggedIn) return amendError(endedBeforeSftp(), { detail });
  // Some servers hang up on a wrong password, and a retry would send it again.
  if (sentPassword)
    return new UrlError("LoginIncorrect", "the server closed the connection when it was given the password", {
      detail,
    });
  return new UrlError("Connection", quoting("the system's ssh could not connect", detail), TEMPORARY);
}

/** Adds ssh's own words to a message. An error's `detail` is only for the server's. */
export function quoting(message: string, words: string | undefined): string {
  return words ? `${message}; ssh said ${JSON.stringify(words)}` : message;
}
