import { UrlError } from "./error.ts";
import { globMatcher } from "./glob.ts";

/** One rule of a filter. A glob with no slash matches a name at any depth; one that ends in a slash, only a directory. */
export type FilterRule = { include: string } | { exclude: string };

/** Whether an entry takes part. `path` is below the top of the walk. A directory that does not is never entered. */
export type PathFilter = (path: string, isDirectory: boolean) => boolean;

/**
 * The first rule that matches decides. A file that none matches is left out if the last rule is an include, which
 * would otherwise mean nothing. A directory is entered unless a rule names it, so that files below can be included.
 */
export async function pathFilter(rules: readonly FilterRule[] = []): Promise<PathFilter> {
  const tests = await Promise.all(rules.map(compile));
  const byDefault = tests.at(-1)?.includes !== true;
  return (path, isDirectory) =>
    tests.find(({ matches }) => matches(path, isDirectory))?.includes ?? (isDirectory || byDefault);
}

async function compile(
  rule: FilterRule,
  at: number,
  rules: readonly FilterRule[],
): Promise<{ includes: boolean; matches: PathFilter }> {
  const includes = "include" in Object(rule);
  const glob: unknown = Object(rule)[includes ? "include" : "exclude"];
  if (typeof glob !== "string" || /^\/*$/.test(glob))
    throw new UrlError("Parse", "an include or exclude rule needs a glob, such as *.txt");
  const body = glob.replace(/\/+$/, "");
  const isAnchored = body.includes("/");
  const test = await globMatcher([body.replace(/^\.?\//, "")], true);
  const names = (path: string): boolean => test(isAnchored ? path : path.slice(path.lastIndexOf("/") + 1));
  const isForDirectories = body !== glob;
  // "Nothing else", after an include, must not keep the walk from the directories where the included files are.
  const isCatchAll = !includes && /^\*+$/.test(glob) && rules.slice(0, at).some((earlier) => "include" in earlier);
  const matchesItself: PathFilter = (path, isDirectory) =>
    (isDirectory ? !isCatchAll : !isForDirectories) && names(path);
  const hasMatchAbove = (path: string): boolean =>
    [...path.matchAll(/\//g)].some(({ index }) => matchesItself(path.slice(0, index), true));
  return { includes, matches: (path, isDirectory) => matchesItself(path, isDirectory) || hasMatchAbove(path) };
}
