import type { Credentials } from "@urlop/builtins";
import { CURLY_QUOTE, errorAt } from "./read.ts";

/** One `machine` of a netrc file, or its `default`, which has none. */
export interface NetrcEntry extends Credentials {
  machine?: string;
  /** To be shown if the entry is used. */
  warning?: string;
}

interface Token {
  text: string;
  line: number;
  /** It was not in quotes. */
  isBare?: boolean;
}

const FIELDS = {
  login: "user",
  user: "user",
  password: "password",
  passwd: "password",
  account: undefined,
  port: undefined,
  protocol: undefined,
} as const;
const KEYWORD = `(?:machine|default|macdef|${Object.keys(FIELDS).join("|")})(?!\\S)`;
/** A keyword on the same line that has no value of its own there, as the last word of `auth password` has not. */
const KEYWORD_AS_VALUE = new RegExp(`[^\\S\\n]+${KEYWORD}(?=[^\\S\\n]*(?:\\n|$)|[^\\S\\n]+${KEYWORD})`, "iy");
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/**
 * Reads a netrc file. Other programs keep words of their own in it, which are passed over. A message never quotes a
 * word, since any may be part of a password.
 */
export function parseNetrc(text: string, path: string): NetrcEntry[] {
  const scanner = new Scanner(text, path);
  const entries: NetrcEntry[] = [];
  let passwordLine: number | undefined;
  let unknownAt: { entry: NetrcEntry; line: number } | undefined;
  for (let token = scanner.keyword(); token; token = scanner.keyword()) {
    const keyword = token.text.toLowerCase();
    const { line } = token;
    const value = (): string => {
      const next = scanner.value();
      if (!next) throw errorAt(path, line, `${keyword} has no value after it`);
      return next.text;
    };
    if (keyword === "machine") entries.push({ machine: value().toLowerCase() });
    else if (keyword === "default") entries.push({});
    else if (keyword === "macdef") scanner.skipMacro();
    else if (Object.hasOwn(FIELDS, keyword)) {
      const [entry, field, given] = [entries.at(-1), FIELDS[keyword as keyof typeof FIELDS], value()];
      if (!entry) throw errorAt(path, line, `${keyword} comes before any machine`);
      // After a misspelt `machine`, another host's login would go to this one.
      if (field && entry[field] !== undefined && unknownAt?.entry === entry)
        throw errorAt(path, unknownAt.line, `expected machine, since a second ${keyword} follows`);
      if (field) entry[field] = given;
    } else {
      const entry = entries.at(-1);
      const problem =
        'an unknown word after the password was passed over; a value with a space goes in "double quotes"';
      if (entry && line === passwordLine) entry.warning = errorAt(path, line, problem).message;
      unknownAt = entry && { entry, line };
      scanner.skipKeywordAsValue();
    }
    passwordLine = /^passw/.test(keyword) && Object.hasOwn(FIELDS, keyword) ? line : undefined;
  }
  return entries;
}

/** The first entry for the host that fits the user, if one was named. With no host, the `default` entry. */
export function findLogin(
  entries: readonly NetrcEntry[],
  host: string | undefined,
  user: string | undefined,
): NetrcEntry | undefined {
  return entries.find((entry) => entry.machine === host && (user === undefined || (entry.user ?? user) === user));
}

class Scanner {
  readonly #text: string;
  readonly #path: string;
  #at = 0;
  #line = 1;

  constructor(text: string, path: string) {
    this.#text = text;
    this.#path = path;
  }

  /** A `#` starts a comment only where a keyword is due, so that a password may start with one. */
  keyword(): Token | undefined {
    while (this.#take(/\s*#[^\n]*/y));
    return this.#word();
  }

  value(): Token | undefined {
    const token = this.#word();
    if (token?.isBare && token.text.startsWith('"')) throw errorAt(this.#path, this.#line, "a quote is not closed");
    if (token?.isBare && CURLY_QUOTE.test(token.text))
      throw errorAt(this.#path, this.#line, 'a value starts with a curly quote; put it in "straight" ones');
    return token;
  }

  /** After an unknown word. Its value would otherwise start another entry, or take the next keyword for its own value. */
  skipKeywordAsValue(): void {
    this.#take(KEYWORD_AS_VALUE);
  }

  #word(): Token | undefined {
    this.#take(/\s*/y);
    const line = this.#line;
    const quoted = this.#take(/"(?:\\.|[^"\\\n])*"(?=\s|$)/y);
    if (quoted)
      return { text: quoted.slice(1, -1).replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter), line };
    const text = this.#take(/\S+/y);
    return text ? { text, line, isBare: true } : undefined;
  }

  /** A macro runs to the next blank line. */
  skipMacro(): void {
    this.#take(/[^\n]*/y);
    while (this.#take(/\n[^\S\n]*\S[^\n]*/y));
  }

  #take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const taken = pattern.exec(this.#text)?.[0];
    this.#at += taken?.length ?? 0;
    this.#line += taken ? taken.split("\n").length - 1 : 0;
    return taken;
  }
}
