import { UrlError } from "@urlop/core";

const TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/;

/**
 * A response's status line and headers. Names are in lower case, values are Latin-1, and repeats are joined with
 * commas.
 */
export interface Head {
  version: string;
  status: number;
  reason: string;
  headers: Map<string, string>;
}

/** Whether a name and a value can be sent as one header, and no more than one. */
function isHeader(name: string, value: string): boolean {
  return TOKEN.test(name) && !/[^\t\x20-\x7e\x80-\uffff]/.test(value);
}

/** Encodes a request line and its headers. Values are sent as Latin-1. */
export function formatHead(method: string, target: string, headers: Record<string, string>): Buffer {
  if (/[^\x21-\x7e]/.test(target)) throw new UrlError("InvalidUrl", "the request's path holds an unescaped character");
  if (!TOKEN.test(method)) throw new UrlError("Failed", "the request's method is not one word");
  const lines = Object.entries(headers).map(([name, value]) => {
    if (!isHeader(name, value) || /[^\0-\xff]/.test(value))
      throw new UrlError("Failed", "a header holds a character that cannot be sent");
    return `${name}: ${value}\r\n`;
  });
  return Buffer.from(`${method} ${target} HTTP/1.1\r\n${lines.join("")}\r\n`, "latin1");
}

/** Reads a response's first line. */
export function parseStatusLine(line: string): Head {
  const [, version, status, reason = ""] = /^HTTP\/(1\.\d) +([1-9]\d\d)(?: +(.*))?$/.exec(line) ?? [];
  if (!version) throw new UrlError("Parse", "the server does not speak HTTP", { detail: line.slice(0, 80) });
  return { version, status: Number(status), reason: reason.trim(), headers: new Map() };
}

/** Parses header lines into a head. A line that starts with white space continues the previous header (obs-fold). */
export function addHeaders({ headers }: Head, lines: readonly string[]): void {
  let name = "";
  for (const line of lines) {
    const isFolded = /^[ \t]/.test(line);
    const colon = isFolded ? -1 : line.indexOf(":");
    if (!isFolded) name = line.slice(0, Math.max(0, colon)).trim().toLowerCase();
    const [before, value] = [headers.get(name), line.slice(colon + 1).replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, "")];
    if (name) headers.set(name, before === undefined ? value : `${before}${isFolded ? " " : ", "}${value}`);
  }
}

/** The length that the headers give to the body. It is unknown if that comes in chunks, or ends with the connection. */
export function lengthIn({ headers }: Head): number | undefined {
  const given = headers.get("content-length");
  if (given === undefined || isChunked(headers)) return undefined;
  const [length = "", ...others] = new Set(given.split(",").map((each) => each.trim()));
  if (others.length > 0 || !/^\d{1,15}$/.test(length))
    throw new UrlError("Parse", "the server sent a Content-Length that is not one number");
  return Number(length);
}

/** Whether the body comes in chunks. No other transfer coding is asked for, so none is undone. */
export function isChunked(headers: Head["headers"]): boolean {
  const coding = headers.get("transfer-encoding")?.toLowerCase() ?? "identity";
  if (/^(chunked(, *chunked)*|identity)$/.test(coding)) return coding !== "identity";
  throw new UrlError("Parse", "the server used a transfer coding other than chunked");
}
