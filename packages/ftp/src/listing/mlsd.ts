import type { UrlInfo } from "urlop/plugin";
import { type LineReader, parseSize } from "./dialect.ts";
import { listedTime } from "./time.ts";

type Facts = Map<string, string>;

// Servers that print "19" and then the years since 1900 call the year 2000 "19100".
const TIME_VALUE = /^(\d{4}|19[12]\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(?:\.(\d+))?$/;
const FACT = /^[\w.-]+=/;
const KNOWN_FACT = /^(?:siz[ed]|modify|create|type|unique|perm|lang|media-type|charset|(?:unix|win32|x)\.[\w.-]+)=/i;
const LINK = /^os\.unix=(?:slink|symlink)(?::|$)/i;
const ENDS_IN_FREE_TEXT = /(?:^|;)(?:type=os\.unix=s(?:ym)?link:|unix\.(?:owner|user|group)(?:name)?=[^;]*$)/i;

/** Reads an RFC 3659 time, as in a `modify` fact or the reply to MDTM. */
export function parseTimeValue(text: string): Date | undefined {
  const match = TIME_VALUE.exec(text.trim());
  if (!match) return undefined;
  const [, year = "", month, day, hour, minute, second, fraction] = match;
  const fullYear = year.length === 5 ? 1900 + Number(year.slice(2)) : Number(year);
  return listedTime(fullYear, Number(month), Number(day), { hour, minute, second, fraction }).modified;
}

/** Reads the line of an MLST reply, less its leading space. The name may be a full path. */
export function parseFacts(line: string): UrlInfo | undefined {
  const entry = splitEntry(line);
  return entry && toInfo(entry.name, entry.facts);
}

/**
 * Reads a line of an MLSD listing. The listed directory and its parent (`cdir`, `pdir`) are skipped, whatever their
 * names.
 */
export function readMlsdLine(line: string): ReturnType<LineReader> {
  const entry = splitEntry(line);
  if (!entry) return undefined;
  return /^[cp]dir$/i.test(entry.facts.get("type") ?? "") ? "no entry" : toInfo(entry.name, entry.facts);
}

function splitEntry(line: string): { name: string; facts: Facts } | undefined {
  // At least one server has a tab in place of the space.
  let space = line.search(/ |(?<=;)\t/);
  if (space > 0 && line[space - 1] !== ";" && ENDS_IN_FREE_TEXT.test(line.slice(0, space))) {
    // The RFC allows no space in a fact, but servers copy link targets and group names in as they are.
    const end = line.indexOf("; ", space);
    if (end !== -1) space = end + 1;
  }
  if (space === -1 || space === line.length - 1) return undefined;
  const facts = splitFacts(line.slice(0, space));
  return facts && { name: line.slice(space + 1), facts };
}

function splitFacts(text: string): Facts | undefined {
  const facts: Facts = new Map();
  let inTarget = false;
  for (const piece of (text.endsWith(";") ? text.slice(0, -1) : text).split(";")) {
    if (inTarget && !KNOWN_FACT.test(piece)) {
      facts.set("type", `${facts.get("type")};${piece}`);
    } else if (FACT.test(piece)) {
      const equals = piece.indexOf("=");
      const name = piece.slice(0, equals).toLowerCase();
      const value = piece.slice(equals + 1);
      facts.set(name, value);
      inTarget = name === "type" && LINK.test(value) && /:./s.test(value);
    } else if (piece !== "") {
      return undefined;
    }
  }
  return facts;
}

function toInfo(name: string, facts: Facts): UrlInfo {
  const type = typeOf(facts);
  // pyftpdlib writes the mode as Python does, "0o644".
  const mode = /^(?:0o)?([0-7]{1,7})$/.exec(facts.get("unix.mode") ?? "")?.[1];
  return {
    name,
    type,
    size: type === "file" ? parseSize(facts.get("size")) : undefined,
    modified: parseTimeValue(facts.get("modify") ?? ""),
    permissions: mode === undefined ? undefined : Number.parseInt(mode, 8) & 0o7777,
    owner: facts.get("unix.ownername") || facts.get("unix.owner") || facts.get("unix.uid") || undefined,
    group: facts.get("unix.groupname") || facts.get("unix.group") || facts.get("unix.gid") || undefined,
    linkTarget: (type === "symlink" && facts.get("type")?.replace(LINK, "")) || undefined,
  };
}

function typeOf(facts: Facts): UrlInfo["type"] {
  const type = facts.get("type")?.toLowerCase();
  if (type === "file") return "file";
  if (type === "dir" || type === "cdir" || type === "pdir") return "directory";
  if (type) return LINK.test(type) ? "symlink" : "other";
  // Without a `type` fact, infer it from the facts and permissions that apply only to files or only to directories.
  const rights = facts.get("perm") ?? "";
  if (facts.has("sizd") || /[celmp]/i.test(rights)) return "directory";
  return facts.has("size") || /[arw]/i.test(rights) ? "file" : "other";
}
