import { isIPv4 } from "node:net";
import type { FtpReply } from "../reply.ts";
import type { Command } from "./session.ts";

/** Where a data connection is to be made. EPSV gives only the port. */
export interface DataAddress {
  host?: string;
  port: number;
}

/** Parses a reply to EPSV or PASV in either format, since some servers answer one command in the other's format. */
export function parsePassiveReply({ code, text }: FtpReply): DataAddress | undefined {
  const extended = /([^\w\s])\1\1(\d{1,5})\1/.exec(text)?.[2];
  const numbers = /(?<!\d)\d{1,3}(?: ?, ?\d{1,3}){5}(?!\d)/.exec(text)?.[0].split(",").map(Number);
  let address: DataAddress | undefined;
  if (extended && (code === 229 || !numbers)) address = { port: Number(extended) };
  else if (numbers?.every((number) => number < 256)) {
    address = { host: numbers.slice(0, 4).join("."), port: Buffer.from(numbers).readUInt16BE(4) };
  }
  return address && address.port >= 1 && address.port <= 65535 ? address : undefined;
}

/** Strips the `::ffff:` prefix that a dual-stack socket gives an IPv4 address, and any IPv6 zone ID. */
export function normaliseAddress(address = ""): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, "").replace(/%.*/, "");
}

/** The commands that tell a server where to connect: EPRT, and then PORT, which works only for IPv4. */
export function portCommands(host: string, port: number): Command[] {
  if (!isIPv4(host)) return [["EPRT", `|2|${host}|${port}|`]];
  return [
    ["EPRT", `|1|${host}|${port}|`],
    ["PORT", [...host.split("."), port >> 8, port & 0xff].join(",")],
  ];
}

/** `host:port`, with an IPv6 address in brackets. */
export function hostAndPort(host: string, port: number): string {
  return `${/^[^[].*:|^:/.test(host) ? `[${host}]` : host}:${port}`;
}
