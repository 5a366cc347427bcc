import { isIPv4 } from "node:net";
import type { FtpReply } from "../reply.ts";
import type { Command } from "./session.ts";

/** Where a data connection is to be made. EPSV gives only the port. */
export interface DataAddress {
  host?: string;
  port: number;
}

/** Reads a passive reply by its own form, since some servers answer EPSV as if it were PASV, or the reverse. */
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

/** An address without the IPv6 wrapping that a dual-stack socket gives IPv4, and without a zone. */
export function plainAddress(address = ""): string {
  return address.replace(/^::ffff:(?=\d+\.)/i, "").replace(/%.*/, "");
}

/** The commands that tell a server where to connect, the better one first. PORT has no form for IPv6. */
export function portCommands(host: string, port: number): Command[] {
  if (!isIPv4(host)) return [["EPRT", `|2|${host}|${port}|`]];
  return [
    ["EPRT", `|1|${host}|${port}|`],
    ["PORT", [...host.split("."), port >> 8, port & 0xff].join(",")],
  ];
}
