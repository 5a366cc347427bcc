/** The servers whose ways are known well enough to skip a check or to take a short cut. */
export type ServerMake = "vsftpd" | "proftpd" | "pure-ftpd" | "iis";

/** Administrators change the greeting, but seldom the other replies. */
const SIGNATURES: [ServerMake, RegExp][] = [
  ["vsftpd", /\(vsFTPd |^Always in UTF8 mode\.$/m],
  ["proftpd", /^ProFTPD |^ MFF modify;UNIX\.group;UNIX\.mode;$/m],
  ["pure-ftpd", /Welcome to Pure-FTPd|^TYPE is now 8-bit binary$/m],
  ["iis", /^Microsoft FTP Service/m],
];

/** What has been learnt of a host, shared by all the connections to it. */
export class Habits {
  make: ServerMake | undefined;
  /** Commands and forms that it turned out not to support, whatever FEAT said. */
  readonly lacks = new Set<string>();
  /** What has been seen to work, and needs no second check. */
  readonly proven = new Set<string>();
  /** How far ahead of UTC the times in its LIST are, in milliseconds. */
  utcOffset: number | undefined;

  /** Whether it is one of the Unix servers that the interoperability tests run against. */
  get isWellKnown(): boolean {
    return this.make !== undefined && this.make !== "iis";
  }

  recognise(replyText: string): void {
    this.make ??= SIGNATURES.find(([, signature]) => signature.test(replyText))?.[0];
  }
}
