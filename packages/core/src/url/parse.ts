import { realpathSync } from "node:fs";
import platformPath, { type PlatformPath } from "node:path";
import { domainToASCII } from "node:url";
import { decodeName, pathForDisk } from "../names.ts";
import { fromLocalPath } from "./local-path.ts";
import { Location, type Origin } from "./location.ts";
import { invalid, unwrap, type Wrapper, warnOfLocalName } from "./nested.ts";
import { percentDecode } from "./percent.ts";
import { mayBeToken } from "./token.ts";

/** A URL or local path, taken apart. */
export interface ParsedUrl {
  location: Location;
  password?: string;
  /** `dir/` must be a directory, and `dir/.` stands for a directory's contents, as they do for `cp`. */
  ending?: "slash" | "dot";
  /** The last segment of a URL has an unescaped wildcard, so it is a glob if nothing has that very name. */
  mayBeGlob?: boolean;
  /** The INNER of a nested URL, with its password. */
  inner?: ParsedUrl;
  /** For a URL that a nested protocol has opened: how many such protocols lie between it and the user. */
  depth?: number;
  /** For a confined operator: the path that nothing may lead above. */
  root?: string;
}

/** How a scheme's URLs are read: as web URLs, as nested ones, or in the usual way. An unknown scheme gives `false`. */
type KindOf = (scheme: string) => boolean | "web" | "nested";

/** Two letters at least, so that a drive letter is never a scheme. */
export const SCHEME = /^[a-z][a-z0-9+.-]+$/i;

const ESCAPES = "write @ as %40, # as %23, / as %2F and ? as %3F";

/**
 * Parses a URL or a local path. `name:rest` is a URL if `rest` is empty or starts with a slash, or if the scheme is
 * known. Errors never quote the input, since a password may be anywhere in a malformed URL.
 */
export function parseUrl(
  input: string | URL,
  kindOf: KindOf = () => false,
  platform: PlatformPath = platformPath,
): ParsedUrl {
  const text = input instanceof URL ? input.href : input;
  if (typeof text !== "string") throw invalid(`expected a URL or a path, not ${text === null ? "null" : typeof text}`);
  if (text === "") throw invalid("it is empty");

  // An unknown scheme around a whole URL is a missing plugin. Taken as a local path, it would show INNER's secrets.
  const { wrappers, innermost, isLocalName } = unwrap(text, (scheme, rest) => {
    const kind = kindOf(scheme);
    return kind === "nested" || (!kind && /^[a-z][a-z0-9+.:-]+:\/\//i.test(rest) && rest.includes("!/"));
  });
  if (isLocalName) warnOfLocalName(innermost);
  else if (wrappers.length > 0) checkLoginIsWhole(innermost, wrappers, kindOf, platform);
  const parsed = isLocalName ? parseLocalPath(innermost, platform) : parsePlain(innermost, kindOf, platform);
  return wrappers.reduceRight(wrap, parsed);
}

function wrap(inner: ParsedUrl, { scheme, rawPath }: Wrapper): ParsedUrl {
  return { ...parsePath({ scheme, host: "", inner: inner.location }, rawPath), inner };
}

/** A `!/` in a password cuts the URL there, which would leave the rest of the password in a path that is shown. */
function checkLoginIsWhole(innermost: string, wrappers: Wrapper[], kindOf: KindOf, platform: PlatformPath): void {
  const paths = wrappers.map(({ rawPath }) => rawPath).join("");
  if (paths.includes("@") && /^[^/]*:\/\/[^/]*$/.test(innermost)) parsePlain(innermost + paths, kindOf, platform);
}

function parsePlain(text: string, kindOf: KindOf, platform: PlatformPath): ParsedUrl {
  const [, prefix = "", rest = ""] = /^([^:/\\]*):(.*)$/s.exec(text) ?? [];
  const scheme = prefix.toLowerCase();
  if (SCHEME.test(scheme) && (rest === "" || rest.startsWith("/") || kindOf(scheme))) {
    return kindOf(scheme) === "web" ? parseWebUrl(scheme, rest) : parseAfterScheme(scheme, rest);
  }
  const isDrive = platform.sep === "\\" && /^[a-z]$/.test(scheme);
  if (rest.startsWith("//") && !isDrive) throw invalid("what comes before :// is not a scheme, such as ftp");
  if (/^[^/]*\/\/[^/]*:[^/]*@|^[\w.-]+:[^/\\]+@[^/]+\//.test(text))
    throw invalid("it has a login but no scheme; start it as in ftp://, or a path with ./");
  return parseLocalPath(text, platform);
}

function parseLocalPath(text: string, platform: PlatformPath): ParsedUrl {
  return {
    location: new Location(
      { scheme: "file", host: "" },
      fromLocalPath(platform.sep === "/" ? resolveParentSegments(text) : text, platform),
    ),
    ending: endingOf(text.replaceAll(platform.sep, "/")),
  };
}

/** On Unix, `link/..` is the parent of where the link leads, which only the disk can tell. */
function resolveParentSegments(path: string): string {
  if (!path.includes("/..")) return path;
  const [, climb, rest] = /^(.*[^/.].*\/\.\.)(\/.*|)$/s.exec(path) ?? [];
  try {
    return climb ? decodeName(realpathSync.native(pathForDisk(climb), "buffer")) + rest : path;
  } catch {
    return path;
  }
}

/** In a web URL `?` starts the query and `#` the fragment, so neither is part of a name, and there are no globs. */
function parseWebUrl(scheme: string, rest: string): ParsedUrl {
  if (/^\/\/[^/]*[?#][^/]*@/.test(rest)) throw invalid(`the login holds an unescaped ? or #; ${ESCAPES}`);
  const [, authority = "", rawPath = "", query = ""] = /^(\/\/[^/?#]*)?([^?#]*)(\?[^#]*)?/s.exec(rest) ?? [];
  const { location, password, ending } = parseAfterScheme(scheme, authority + rawPath);
  if (!location.origin.host) throw invalid(`it has no host; write ${scheme}://host/path`);
  const link = { path: location.path, rawPath: rawPath || "/", query };
  return { location: new Location({ ...location.origin, link }, location.path), password, ending };
}

function parseAfterScheme(scheme: string, rest: string): ParsedUrl {
  const [, authority, rawPath = ""] = /^(?:\/\/([^/]*))?(.*)$/s.exec(rest) ?? [];
  if (!authority && /^\/*[^/:]+:.*@/s.test(rawPath) && scheme !== "file" && scheme !== "mem") {
    throw invalid(`a login must follow two slashes, as in ${scheme}://user:password@host/`);
  }
  const { password, ...origin } = parseAuthority(authority ?? "", rawPath);
  if (scheme === "file" && (origin.user !== undefined || origin.port !== undefined)) {
    throw invalid("a file: URL takes no user or port");
  }
  if (scheme === "file" && origin.host === "localhost") origin.host = "";
  const hiding = mayBeToken(scheme, { user: origin.user, password }) && { hidesUser: true };
  return { ...parsePath({ scheme, ...origin, ...hiding }, rawPath), password };
}

function parsePath(origin: Origin, rawPath: string): ParsedUrl {
  const path = percentDecode(rawPath);
  const lastSegment = rawPath.slice(rawPath.lastIndexOf("/") + 1);
  return { location: new Location(origin, path), ending: endingOf(path), mayBeGlob: /[*?[{]/.test(lastSegment) };
}

type Authority = { -readonly [Key in "user" | "host" | "port"]: Origin[Key] } & { password?: string };

function parseAuthority(authority: string, rawPath: string): Authority {
  const at = authority.lastIndexOf("@");
  const [, user, password] = /^([^:]*)(?::(.*))?$/s.exec(authority.slice(0, Math.max(at, 0))) ?? [];
  const [, host = "", port] = /^(\[[^\]]*\]|[^:]*)(?::(.*))?$/s.exec(authority.slice(at + 1)) ?? [];
  const isPort = port === undefined || (/^\d{1,5}$/.test(port) && Number(port) >= 1 && Number(port) <= 65535);
  const hostName = parseHost(host);

  const unescaped = /[@#?]/.exec(password ?? "")?.[0];
  if (unescaped) throw invalid(`the password holds an unescaped ${unescaped}; ${ESCAPES}`);
  // A slash in a password ends the authority early, and leaves the real host in what looks like the path.
  if (authority.includes(":") && rawPath.includes("@")) {
    if (!isPort || hostName === undefined) throw invalid(`the password seems to hold an unescaped /; ${ESCAPES}`);
    if (!/[.[]|^localhost$/.test(hostName)) {
      throw invalid(`either the password holds an unescaped / or the path holds an @; ${ESCAPES}`);
    }
  }
  if (hostName === undefined) throw invalid("the host is not a name, an IPv4 address or an [IPv6] address");
  if (!isPort) throw invalid("the port must be a number from 1 to 65535; an IPv6 address goes in [brackets]");
  if (authority && !hostName) throw invalid("the host is missing");
  return {
    user: user ? percentDecode(user) : undefined,
    password: password === undefined ? undefined : percentDecode(password),
    host: hostName,
    port: port === undefined ? undefined : Number(port),
  };
}

function parseHost(host: string): string | undefined {
  if (/^[\w.~-]*$/.test(host)) return host.toLowerCase();
  if (host.startsWith("[")) return URL.canParse(`http://${host}`) ? new URL(`http://${host}`).hostname : undefined;
  return (/^[\p{L}\p{M}\p{N}._-]+$/u.test(host) && domainToASCII(host)) || undefined;
}

function endingOf(path: string): ParsedUrl["ending"] {
  if (/(?:^|\/)\.\.?\/*$/.test(path)) return "dot";
  return path.endsWith("/") ? "slash" : undefined;
}
