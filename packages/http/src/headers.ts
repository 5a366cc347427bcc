import { settingError } from "urlop/plugin";
import type { HttpContext } from "./manifest.ts";

/** These headers frame the message or select a range, so a wrong value would corrupt a file. */
const RESERVED = /^(content-length|transfer-encoding|connection|expect|range|if-range|te|upgrade)$/i;

function pairsIn(given: unknown): [string, string][] {
  if (typeof given === "object" && given !== null && !Array.isArray(given))
    return Object.entries(given).map(([name, value]) => [name, `${value}`]);
  const lines = Array.isArray(given) ? given : `${given ?? ""}`.split("\n");
  return lines
    .filter((line) => `${line}`.trim() !== "")
    .map((line) => (/^([^:]*):(.*)$/s.exec(`${line}`)?.slice(1) as [string, string]) ?? ["", ""]);
}

/** The headers from `http.headers` and `http.bearerToken`. Errors never quote a value, which may be secret. */
export function userHeaders(settings: HttpContext["settings"]): Record<string, string> {
  const token = settings["http.bearerToken"];
  const pairs = pairsIn(settings["http.headers"]);
  if (token) pairs.push(["Authorization", `Bearer ${token}`]);
  const headers = new Map<string, string>();
  for (const [name, value] of pairs.map((pair) => pair.map((part) => part.trim()) as [string, string])) {
    if (!/^[!#$%&'*+.^_`|~\w-]+$/.test(name) || /[^\t -~\x80-\uffff]/.test(value))
      throw settingError("a header or a bearer token must be one line, as in 'Name: value'");
    if (RESERVED.test(name)) throw settingError(`the header ${name} is urlop's own, and cannot be set`);
    const key = name.toLowerCase().replace(/(^|-)./g, (start) => start.toUpperCase());
    const before = headers.has(key) ? `${headers.get(key)}${key === "Cookie" ? ";" : ","} ` : "";
    headers.set(key, before + Buffer.from(value).toString("latin1"));
  }
  return Object.fromEntries(headers);
}
