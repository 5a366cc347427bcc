import { UrlError } from "./error.ts";
import { globMatcher } from "./glob.ts";

/** One rule of a filter. A glob with no slash matches a name at any depth; one that ends in a slash, only a directory. */
export type FilterRule = { include: string } | { exclude: string };

/**
 * Whether the filters include an entry. `path` is relative to the top of the walk, which never enters an excluded
 * directory.
 */
export type PathFilter = (path: string, isDirectory: boolean) => boolean;

interface Rule {
  includes: boolean;
  glob: string;
}

/** Compiles rules, of which the first that matches decides. */
export async function pathFilter(given: readonly FilterRule[] = []): Promise<PathFilter> {
  const rules = given.map(checked);
  return isRsyncIdiom(rules) ? entryFilter(rules) : subtreeFilter(rules);
}

function checked(rule: FilterRule): Rule {
  const includes = "include" in Object(rule);
  const glob: unknown = Object(rule)[includes ? "include" : "exclude"];
  if (typeof glob !== "string" || /^\/*$/.test(glob))
    throw new UrlError("Parse", "an include or exclude rule needs a glob, such as *.txt");
  return { includes, glob };
}

function excludesAll({ includes, glob }: Rule): boolean {
  return !includes && /^\*+$/.test(glob);
}

/** Whether the rules include every directory and later exclude everything, which is how rsync is told "only these". */
function isRsyncIdiom(rules: readonly Rule[]): boolean {
  const end = rules.findIndex(excludesAll);
  return end > 0 && rules.slice(0, end).some(({ includes, glob }) => includes && /^\*+\/$/.test(glob));
}

/**
 * The default meaning of rules. A rule that matches a directory matches everything in it. If the last rule is an
 * include, files that match no rule are excluded; otherwise that rule would have no effect. A directory is entered
 * unless a rule excludes it, so that files below it can be included.
 */
async function subtreeFilter(rules: readonly Rule[]): Promise<PathFilter> {
  const tests = await Promise.all(
    rules.map(async (rule, at) => {
      const matchesGlob = await matcherOf(rule.glob);
      // An exclude of `*` after an include applies only to files, or the walk would never reach the included ones.
      const isForFiles = excludesAll(rule) && rules.slice(0, at).some(({ includes }) => includes);
      const matches: PathFilter = (path, isDirectory) => !(isDirectory && isForFiles) && matchesGlob(path, isDirectory);
      return { ...rule, matches };
    }),
  );
  const byDefault = rules.at(-1)?.includes !== true;
  return (path, isDirectory) =>
    tests.find(({ matches }) => matches(path, isDirectory) || parentsOf(path).some((parent) => matches(parent, true)))
      ?.includes ??
    (isDirectory || byDefault);
}

/** As in rsync, each entry is judged by its own path, and is reached only through directories that are included. */
async function entryFilter(rules: readonly Rule[]): Promise<PathFilter> {
  const tests = await Promise.all(
    rules.map(async (rule) => ({ ...rule, matches: await matcherOf(fromRsync(rule.glob)) })),
  );
  const isIncluded: PathFilter = (path, isDirectory) =>
    tests.find(({ matches }) => matches(path, isDirectory))?.includes ?? true;
  return (path, isDirectory) =>
    isIncluded(path, isDirectory) && parentsOf(path).every((parent) => isIncluded(parent, true));
}

/**
 * Converts an rsync pattern to a glob. In rsync only a leading slash anchors a pattern, and `dir/***` means all of
 * `dir`.
 */
function fromRsync(glob: string): string {
  return (/^(?!\.?\/).*\/[^/]/s.test(glob) ? `**/${glob}` : glob).replace(/\/\*{3}$/, "/**");
}

/** Compiles one rule's glob into a test of an entry. */
async function matcherOf(glob: string): Promise<PathFilter> {
  const body = glob.replace(/\/+$/, "");
  const isAnchored = body.includes("/");
  const isForDirectories = body !== glob;
  const test = await globMatcher([body.replace(/^\.?\//, "")], true);
  return (path, isDirectory) =>
    (isDirectory || !isForDirectories) && test(isAnchored ? path : path.slice(path.lastIndexOf("/") + 1));
}

function parentsOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}
