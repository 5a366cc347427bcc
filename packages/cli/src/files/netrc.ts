import type { Credentials } from "@urlop/builtins";
import { CURLY_QUOTE, errorAt } from "./read.ts";

/** One `machine` of a netrc file, or its `default`, which has none. */
export interface NetrcEntry extends Credentials {
  machine?: string;
}

interface Token {
  text: string;
  line: number;
}

const FIELDS = {
  login: "user",
  user: "user",
  password: "password",
  passwd: "password",
  account: undefined,
  port: undefined,
} as const;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t" };

/** Reads a netrc file. An error never quotes a word of it, since any may be part of a password. */
export function parseNetrc(text: string, path: string): NetrcEntry[] {
  const scanner = new Scanner(text, path);
  const entries: NetrcEntry[] = [];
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
      if (field) entry[field] = given;
    } else {
      throw errorAt(
        path,
        line,
        'expected machine, login or password; a value with a space in it goes in "double quotes"',
      );
    }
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
    return this.value();
  }

  value(): Token | undefined {
    this.#take(/\s*/y);
    const line = this.#line;
    const quoted = this.#take(/"(?:\\.|[^"\\\n])*"(?=\s|$)/y);
    if (quoted)
      return { text: quoted.slice(1, -1).replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter), line };
    const text = this.#take(/\S+/y);
    if (text?.startsWith('"')) throw errorAt(this.#path, line, "a quote is not closed");
    if (text && CURLY_QUOTE.test(text))
      throw errorAt(this.#path, line, 'a value starts with a curly quote; put it in "straight" ones');
    return text ? { text, line } : undefined;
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
