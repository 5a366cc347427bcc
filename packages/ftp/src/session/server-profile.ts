import { type MainframeKind, mainframeIn } from "../mainframe/replies.ts";

/** The server programs whose behaviour is known well enough to skip a check or to take a short cut. */
export type ServerSoftware = "vsftpd" | "proftpd" | "pure-ftpd" | "iis";

/** Text that identifies each program. Administrators often change the greeting, so other replies are matched too. */
const SIGNATURES: [ServerSoftware, RegExp][] = [
  ["vsftpd", /\(vsFTPd |^Always in UTF8 mode\.$/m],
  ["proftpd", /^ProFTPD |^ MFF modify;UNIX\.group;UNIX\.mode;$/m],
  ["pure-ftpd", /Welcome to Pure-FTPd|^TYPE is now 8-bit binary$/m],
  ["iis", /^Microsoft FTP Service/m],
];

/** What has been learnt about a server. All the connections to it share one profile. */
export class ServerProfile {
  software: ServerSoftware | undefined;
  mainframe: MainframeKind | undefined;
  /** The commands and features that turned out not to work, whatever FEAT said, such as `EPSV` or `LIST -a`. */
  readonly unsupported = new Set<string>();
  /** The commands and features that have been seen to work, and need no second check. */
  readonly confirmed = new Set<string>();
  /** How far ahead of UTC the times in LIST are, in milliseconds. */
  utcOffset: number | undefined;
  /** Whether MDTM gives local time, as LIST does, although RFC 3659 requires UTC. */
  isMdtmLocal: boolean | undefined;
  /**
   * The directories that were listed to learn `isMdtmLocal` and did not show it. They are not listed for that again.
   */
  readonly zoneSearches = new Set<string>();

  /** Whether the server is vsftpd, ProFTPD or Pure-FTPd, which the interoperability tests run against. */
  get isWellKnown(): boolean {
    return this.software !== undefined && this.software !== "iis";
  }

  /** Identifies the server's software from a reply, unless it is known already. */
  detectSoftware(replyText: string): void {
    this.software ??= SIGNATURES.find(([, signature]) => signature.test(replyText))?.[0];
    if (!this.software) this.mainframe ??= mainframeIn(replyText);
  }
}
