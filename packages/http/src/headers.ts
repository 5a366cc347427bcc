import { badSetting, type ResolvedSettings } from "@urlop/core";
import { isHeader } from "@urlop/net/http";

/** These frame the message or choose its bytes, so a wrong one would spoil a file. */
const RESERVED = /^(content-length|transfer-encoding|connection|expect|range|if-range|te|upgrade)$/i;

function pairsIn(given: unknown): [string, string][] {
  if (typeof given === "object" && given !== null && !Array.isArray(given))
    return Object.entries(given).map(([name, value]) => [name, `${value}`]);
  const lines = Array.isArray(given) ? given : `${given ?? ""}`.split("\n");
  return lines
    .filter((line) => `${line}`.trim() !== "")
    .map((line) => (/^([^:]*):(.*)$/s.exec(`${line}`)?.slice(1) as [string, string]) ?? ["", ""]);
}

/** The user's own headers, the bearer token among them. An error never quotes a value. */
export function userHeaders(settings: ResolvedSettings): Record<string, string> {
  const token = settings["http.bearerToken"];
  const pairs = pairsIn(settings["http.headers"]);
  if (token) pairs.push(["Authorization", `Bearer ${token}`]);
  const headers = new Map<string, string>();
  for (const [name, value] of pairs.map((pair) => pair.map((part) => part.trim()) as [string, string])) {
    if (!isHeader(name, value)) throw badSetting("a header or a bearer token must be one line, as in 'Name: value'");
    if (RESERVED.test(name)) throw badSetting(`the header ${name} is urlop's own, and cannot be set`);
    const key = name.toLowerCase().replace(/(^|-)./g, (start) => start.toUpperCase());
    const before = headers.has(key) ? `${headers.get(key)}${key === "Cookie" ? ";" : ","} ` : "";
    headers.set(key, before + Buffer.from(value).toString("latin1"));
  }
  return Object.fromEntries(headers);
}
