import { type MainframeKind, mainframeIn } from "../mainframe/replies.ts";
import { isDenial } from "../refusal.ts";
import { type FtpReply, isSuccess, isUnknownCommand } from "../reply.ts";
import type { Command } from "./session.ts";
import { UnansweredCommands } from "./unanswered.ts";

/** The server programs whose behaviour is known well enough to skip a check or to take a short cut. */
export type ServerSoftware = "vsftpd" | "proftpd" | "pure-ftpd" | "iis";

/** Text that identifies each program. Administrators often change the greeting, so other replies are matched too. */
const SIGNATURES: [ServerSoftware, RegExp][] = [
  ["vsftpd", /\(vsFTPd |^Always in UTF8 mode\.$/m],
  ["proftpd", /^ProFTPD |^ MFF modify;UNIX\.group;UNIX\.mode;$|^FEAT: Operation not permitted$/m],
  ["pure-ftpd", /Welcome to Pure-FTPd|^TYPE is now 8-bit binary$/m],
  ["iis", /^Microsoft FTP Service/m],
];

/** After this many denials, a question that has never been answered is taken to be denied for every file. */
const MAX_DENIALS = 3;

/** What has been learnt about a server. All the connections to it share one profile. */
export class ServerProfile {
  software: ServerSoftware | undefined;
  mainframe: MainframeKind | undefined;
  /** The commands and features that turned out not to work, whatever FEAT said, such as `EPSV` or `LIST -a`. */
  readonly unsupported = new Set<string>();
  /** The commands and features that have been seen to work, and need no second check. */
  readonly confirmed = new Set<string>();
  readonly unanswered = new UnansweredCommands();
  /** The server takes EPSV and PASV only after PRET has named the transfer, as DrFTPD does. */
  needsPret = false;
  /** How far ahead of UTC the times in LIST are, in milliseconds. */
  utcOffset: number | undefined;
  /** Whether MDTM gives local time, as LIST does, although RFC 3659 requires UTC. */
  isMdtmLocal: boolean | undefined;
  /**
   * The directories that were listed to learn `isMdtmLocal` and did not show it. They are not listed for that again.
   */
  readonly zoneSearches = new Set<string>();
  readonly #denials = new Map<string, number>();

  /** Whether the server is vsftpd, ProFTPD or Pure-FTPd, which the interoperability tests run against. */
  get isWellKnown(): boolean {
    return this.software !== undefined && this.software !== "iis";
  }

  /** Notes the reply to an optional command. Returns false if it shows that the server lacks the command. */
  learnFrom([verb, argument]: Command, reply: FtpReply): boolean {
    const isUnknown = isUnknownCommand(reply);
    if (isSuccess(reply) && !isUnknown) this.confirmed.add(verb);
    // Some servers answer 500 for one particular file, so a command that has worked is never marked as unsupported.
    if (this.confirmed.has(verb)) return true;
    // The well-known servers deny these for single names, which is worth knowing, and they are asked at no cost.
    const isDenied = /^(SIZE|MDTM|MLST)$/.test(verb) && !this.isWellKnown && isDenial(reply, argument);
    if (isUnknown || (isDenied && this.countDenial(verb))) this.unsupported.add(verb);
    return !isUnknown;
  }

  /** Counts one more denial of something that has never worked, and returns whether it is denied for good. */
  countDenial(what: string): boolean {
    const count = (this.#denials.get(what) ?? 0) + 1;
    this.#denials.set(what, count);
    return count >= MAX_DENIALS;
  }

  /** Identifies the server's software from a reply, unless it is known already. */
  detectSoftware(replyText: string): void {
    this.software ??= SIGNATURES.find(([, signature]) => signature.test(replyText))?.[0];
    if (!this.software) this.mainframe ??= mainframeIn(replyText);
  }
}
