import { UrlError } from "../error.ts";
import type { Link } from "../protocol/index.ts";
import { toLocalPath } from "./local-path.ts";
import { percentEncode } from "./percent.ts";

const IS_NORMAL = /^(?:\/[^/.][^/]*)+$/;
const UNSAFE_IN_USER = /[^\w.~-]+/gu;
const UNSAFE_IN_PATH = /[^\w.~!$&'()*+,;=:/-]+/gu;
const UNREADABLE = /[\p{Cc}\p{Cs}%]+/gu;

/** The part of a URL before its path, less the password. */
export interface Origin {
  readonly scheme: string;
  readonly user?: string;
  /** The user may be a token, so it is in no form of the location but `account` and `identity`. */
  readonly hidesUser?: boolean;
  /** Lower case, and in brackets if IPv6. Empty where there is none. */
  readonly host: string;
  readonly port?: number;
  /** For a web URL. It is in no form of the location but {@link Location.identity}. */
  readonly link?: Link;
  /** For a nested URL, `scheme:INNER!/path`. Such a URL has no user, host or port of its own. */
  readonly inner?: Location;
}

/**
 * A parsed URL with a decoded path. The platform's `URL` will not do: it drops line breaks and whatever follows `#`,
 * and reads `\` as `/` under `ftp:`, each of which names another file than the one that was meant.
 */
export class Location {
  readonly origin: Origin;
  /** Absolute and normalised. A leading `//` is kept, since FTP and Windows give it a meaning, except in a nested URL. */
  readonly path: string;

  constructor(origin: Origin, path: string) {
    if (path.includes("\0")) throw new UrlError("InvalidUrl", "a path cannot hold a NUL character");
    this.origin = origin;
    this.path = normalise(origin.inner ? path.replace(/^\/+/, "/") : path);
  }

  /** The last segment, or nothing at a root. */
  get name(): string {
    return this.path.slice(this.path.lastIndexOf("/") + 1);
  }

  get isRoot(): boolean {
    return this.name === "";
  }

  /** This location and those inside it, from the outermost to the innermost. */
  get levels(): Location[] {
    return [this, ...(this.origin.inner?.levels ?? [])];
  }

  /** Where the data of a nested URL is stored. Any other location is its own. */
  get innermost(): Location {
    return this.origin.inner?.innermost ?? this;
  }

  /** The URL up to its path, as it is shown. Two logins may look the same in it. */
  get site(): string {
    const { scheme, inner, hidesUser, user } = this.origin;
    return inner ? `${scheme}:${inner.href}!` : siteOf(this.origin, hidesUser ? undefined : user);
  }

  /** What tells two logins apart: the site, always with its user. It may hold a secret, so it is never shown. */
  get account(): string {
    const { scheme, inner, user } = this.origin;
    return inner ? `${scheme}:${inner.identity}!` : siteOf(this.origin, user);
  }

  get href(): string {
    return this.site + this.#encodedPath(UNSAFE_IN_PATH);
  }

  /** What tells two sources apart. It may hold a secret, so it is only compared or hashed. */
  get identity(): string {
    return this.account + this.#encodedPath(UNSAFE_IN_PATH) + (this.origin.link?.query ?? "");
  }

  /** A root is its own parent. */
  parent(): Location {
    return this.resolve("..");
  }

  /** Follows a literal path from here. `..` climbs, and stops at the root. */
  resolve(relative: string): Location {
    if (typeof relative !== "string")
      throw new UrlError("InvalidUrl", `a path must be a string, not ${typeof relative}`);
    return new Location(this.origin, `${this.path}${this.isRoot ? "" : "/"}${relative.replace(/^\/+/, "")}`);
  }

  /** As {@link resolve}, but refuses a path that climbs out. */
  below(relative = ""): Location {
    const location = this.resolve(relative);
    if (climbOf(relative) > 0)
      throw new UrlError("InvalidUrl", `the path ${JSON.stringify(relative)} leads outside ${this}`);
    return location;
  }

  /** The form for a message: a plain path for a local file, and otherwise a URL with few escapes. */
  toString(): string {
    const { scheme, host, inner } = this.origin;
    if (scheme === "file" && !host && !inner) return toLocalPath(this.path);
    return (inner ? `${scheme}:${inner}!` : this.site) + this.#encodedPath(UNREADABLE);
  }

  #encodedPath(unsafe: RegExp): string {
    const encoded = percentEncode(this.path, unsafe);
    // A nested URL is cut at its last `!/`, so no name may end in a bare `!`.
    return this.origin.inner ? encoded.replace(/!(?=\/|$)/g, "%21") : encoded;
  }
}

/** The names in a path, with any `..` among them. */
export function segmentsOf(path: string): string[] {
  return path.split("/").filter((name) => name !== "" && name !== ".");
}

/** How many directories above its start a relative path goes, at its highest. */
export function climbOf(relative: string): number {
  let [depth, climb] = [0, 0];
  for (const segment of segmentsOf(relative)) {
    depth += segment === ".." ? -1 : 1;
    climb = Math.max(climb, -depth);
  }
  return climb;
}

function siteOf({ scheme, host, port }: Origin, user: string | undefined): string {
  const login = user === undefined ? "" : `${percentEncode(user, UNSAFE_IN_USER)}@`;
  return `${scheme}://${login}${host}${port === undefined ? "" : `:${port}`}`;
}

function normalise(path: string): string {
  if (IS_NORMAL.test(path)) return path;
  const segments: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return (path.startsWith("//") ? "//" : "/") + segments.join("/");
}
