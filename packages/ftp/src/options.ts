import { isIP } from "node:net";
import { type ResolvedSettings, settingError, type UrlError } from "urlop/plugin";
import type { ListParser } from "./listing/custom.ts";

/** The `ftp.*` settings, typed and with their defaults. */
export interface FtpOptions {
  mode: "passive" | "active";
  type: "binary" | "ascii";
  encoding: string;
  account?: string;
  epsv: boolean;
  trustPasvAddress: boolean;
  activePorts?: { first: number; last: number };
  activeAddress?: string;
  clearData: boolean;
  fxpPassive: "either" | "source" | "target";
  mlsd: boolean;
  listParser?: ListParser;
  trimNames: boolean;
  /**
   * The UTC offset of LIST's times, and of MDTM's if they agree with LIST, in milliseconds. If unset, it is detected.
   */
  utcOffset?: number;
  /** If unset, this and `pipelining` depend on the server's software. */
  setTimeByMdtm?: boolean;
  pipelining?: boolean;
  lenientReplies: boolean;
  noopInterval: number;
}

const DEFAULTS: FtpOptions = {
  mode: "passive",
  type: "binary",
  encoding: "utf-8",
  epsv: true,
  trustPasvAddress: false,
  clearData: false,
  fxpPassive: "either",
  mlsd: true,
  trimNames: false,
  lenientReplies: false,
  noopInterval: 0,
};

/** Reads the `ftp.*` settings. The registry has already checked their types. */
export function ftpOptionsFrom(settings: ResolvedSettings): FtpOptions {
  const own = Object.entries(settings).filter(([key]) => key.startsWith("ftp."));
  const { activePorts, utcOffset, ...given } = Object.fromEntries(own.map(([key, value]) => [key.slice(4), value]));
  const options: FtpOptions = { ...DEFAULTS, ...given };
  if (options.activeAddress && !isIP(options.activeAddress)) throw invalid("activeAddress", "an IP address");
  options.listParser ??= undefined;
  if (options.listParser !== undefined && typeof options.listParser !== "function")
    throw invalid("listParser", "a function");
  if (activePorts) options.activePorts = readPorts(`${activePorts}`);
  if (utcOffset) options.utcOffset = readOffset(`${utcOffset}`);
  return options;
}

function readPorts(text: string): FtpOptions["activePorts"] {
  const [, from, to = from] = /^(\d+)(?: ?- ?(\d+))?$/.exec(text) ?? [];
  const [first, last] = [Number(from), Number(to)];
  if (!(first >= 1 && first <= last && last <= 65535))
    throw invalid("activePorts", "a range of ports, such as 50000-50100");
  return { first, last };
}

function readOffset(text: string): number {
  const [, sign, hours, minutes = "0"] = /^([+-]?)(0?\d|1[0-4])(?::?([0-5]\d))?$/.exec(text) ?? [];
  if (hours === undefined) throw invalid("utcOffset", "an offset such as +02:00 or -05:30");
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

function invalid(key: string, expected: string): UrlError {
  return settingError(`the setting ftp.${key} must be ${expected}`);
}
