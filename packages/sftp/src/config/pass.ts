import { UrlError } from "urlop/plugin";
import { type Draft, hopSoFar } from "./draft.ts";
import { COMMANDS, checkedValue, currentName, INCIDENTAL, isKnown, isNone, OBSOLETE, REPEATABLE } from "./keywords.ts";
import { criteriaOf, type Verdict, verdictOn } from "./match.ts";
import { fitsHostList, fitsPatterns } from "./patterns.ts";
import { assertOwnCommands, type ConfigFiles, type Source } from "./sources.ts";
import { argumentsOf, type Line, lineError, placeOf } from "./syntax.ts";
import { expandPath } from "./tokens.ts";

/** OpenSSH's own limit. */
const MAX_INCLUDE_DEPTH = 16;
/** A few files that include each other many times over would otherwise take for ever. */
const MAX_INCLUDES = 10_000;
const MAX_STEPS = 1_000_000;
const MAX_REPEATS = 100;

/** A config, and what reading it may do. */
export interface Config {
  sources: readonly Source[];
  files: ConfigFiles;
  mayRunPrograms: boolean;
  signal: AbortSignal;
}

/** One reading of a config from top to bottom, which adds the options that apply to a draft. */
export class Pass {
  /** Whether some line has `Match final`, which asks for a second pass. */
  wantsFinalPass = false;
  /** The ways in which `Host` lines spell the host, where they name it without wildcards. */
  readonly spellings = new Set<string>();

  readonly #config: Config;
  readonly #draft: Draft;
  readonly #ignoresCase: boolean;
  #includes = 0;
  #steps = 0;

  constructor(config: Config, draft: Draft, ignoresCase = false) {
    this.#config = config;
    this.#draft = draft;
    this.#ignoresCase = ignoresCase;
  }

  async run(): Promise<this> {
    for (const source of this.#config.sources) await this.#readFile(source, true, 0);
    return this;
  }

  /** `outer` is the verdict on the section that includes the file. */
  async #readFile(source: Source, outer: Verdict, depth: number): Promise<void> {
    this.#config.signal.throwIfAborted();
    let verdict = outer;
    for (const line of await this.#config.files.read(source)) {
      if (++this.#steps > MAX_STEPS) throw lineError(line, `Include repeats more than ${MAX_STEPS} lines`);
      if (line.keyword === "host") verdict = outer && this.#fitsHost(line) && outer;
      else if (line.keyword === "match") verdict = await this.#fitsMatch(line, source, outer);
      else if (line.keyword === "include") {
        // A file for other hosts is read only for its `Match final`, which counts wherever it stands.
        await this.#include(line, source, verdict, depth).catch((error) => {
          if (verdict !== false) throw error;
        });
      } else if (verdict !== false) await this.#take(line, source, verdict);
    }
  }

  #fitsHost(line: Line): boolean {
    const { alias, finalHost } = this.#draft;
    const patterns = argumentsOf(line);
    const lower = patterns.map((pattern) => pattern.toLowerCase());
    for (const [at, pattern] of patterns.entries()) if (lower[at] === alias.toLowerCase()) this.spellings.add(pattern);
    return this.#ignoresCase ? fitsPatterns(alias.toLowerCase(), lower) : fitsPatterns(finalHost ?? alias, patterns);
  }

  async #fitsMatch(line: Line, source: Source, outer: Verdict): Promise<Verdict> {
    this.wantsFinalPass ||= criteriaOf(line).some(({ name }) => name === "final");
    if (outer === false) return false;
    const { mayRunPrograms, signal } = this.#config;
    const verdict = await verdictOn(line, {
      hop: hopSoFar(this.#draft),
      isFinal: this.#draft.finalHost !== undefined,
      source,
      mayRunPrograms: mayRunPrograms && outer === true,
      signal,
    });
    return verdict && (outer === true ? verdict : outer);
  }

  async #include(line: Line, source: Source, verdict: Verdict, depth: number): Promise<void> {
    for (const pattern of argumentsOf(line)) {
      const path = expandPath(pattern, hopSoFar(this.#draft), placeOf(line));
      for (const included of await this.#config.files.includedBy(source, path)) {
        if (depth >= MAX_INCLUDE_DEPTH)
          throw lineError(line, `Include leads round in a circle, or more than ${MAX_INCLUDE_DEPTH} deep`);
        if (++this.#includes > MAX_INCLUDES) throw lineError(line, `Include reads more than ${MAX_INCLUDES} files`);
        await this.#readFile(included, verdict, depth + 1);
      }
    }
  }

  async #take(line: Line, source: Source, verdict: true | UrlError): Promise<void> {
    const { options } = this.#draft;
    const keyword = currentName(line.keyword);
    if (OBSOLETE.has(keyword) || this.#isSettled(keyword)) return;
    if (!isKnown(keyword)) {
      if (fitsHostList(keyword, options.get("ignoreunknown")?.[0] ?? "")) return;
      // The system's config is written for the system's ssh, whose vendor may have added keywords.
      if (source.owner === "user")
        throw lineError(
          line,
          `the keyword ${JSON.stringify(keyword)} is unknown; correct it, or list it in IgnoreUnknown`,
        );
    }
    if (verdict !== true) {
      if (INCIDENTAL.has(keyword)) return;
      throw verdict;
    }
    const value = checkedValue(keyword, line);
    if (keyword === "refuseconnection")
      throw new UrlError("PermissionDenied", `${placeOf(line)} refuses the connection: ${value[0]}`);
    if (COMMANDS.has(keyword) && !INCIDENTAL.has(keyword) && !isNone(value[0])) await assertOwnCommands(source);
    const earlier = options.get(keyword) ?? [];
    // A second pass meets the same lines again.
    if (value.length > 0 && earlier.length > 0 && value.every((each) => earlier.includes(each))) return;
    if (earlier.length < MAX_REPEATS) options.set(keyword, [...earlier, ...value]);
    else if (!INCIDENTAL.has(keyword)) throw lineError(line, `a host may have ${MAX_REPEATS} of ${keyword}`);
  }

  /** The first line for a keyword wins, and so does the first of `ProxyJump` and `ProxyCommand`. */
  #isSettled(keyword: string): boolean {
    const { options, jumps, finalHost } = this.#draft;
    if (options.has(keyword)) return !REPEATABLE.has(keyword);
    if (keyword === "hostname") return finalHost !== undefined;
    if (keyword === "proxyjump") return jumps !== undefined || options.has("proxycommand");
    return keyword === "proxycommand" && hopSoFar(this.#draft).jumpHost !== undefined;
  }
}
