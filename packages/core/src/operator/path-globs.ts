// Globs for whole paths, which also tell which directories are worth listing.
import { UrlError } from "../error.ts";
import { globMatcher } from "../glob.ts";
import type { Selection } from "./list.ts";

const MAX_ALTERNATIVES = 1000;
/** An escape, a character class, or any one character. */
const TOKEN = /\\.|\[[^\]/]+\]|./gs;

type PathTest = (path: string) => boolean;

/** Compiles globs. A path is selected if it matches any plain one, and none of those that start with `!`. */
export async function globSelection(given: string | readonly string[] = "**"): Promise<Selection> {
  const globs = [given].flat();
  if (globs.some((glob) => typeof glob !== "string" || /^!?[./]*$/.test(glob) || /(^!?|\/)\.\.(\/|$)/.test(glob)))
    throw new UrlError(
      "Parse",
      "the option glob must be a glob such as **/*.txt with no .. in it, or an array of them",
    );
  const relative = (glob: string): string => glob.replace(/^(\.?\/)+/, "");
  const plain = globs.filter((glob) => !glob.startsWith("!")).map(relative);
  const refused = globs.filter((glob) => glob.startsWith("!")).map((glob) => relative(glob.slice(1)));
  if (plain.length === 0 && refused.length > 0) plain.push("**");
  const wanted = plain.flatMap((glob) => alternativesOf(glob));

  const [isWanted, isRefused] = await Promise.all([entryMatcher(wanted), entryMatcher(refused)]);
  const mayHoldWanted = await Promise.all(wanted.map(ancestorMatcher));
  const wholeTrees = refused.filter((glob) => glob.endsWith("/**")).map((glob) => glob.slice(0, -"/**".length));
  const isRefusedTree = await globMatcher(wholeTrees, true);
  return {
    matches: (path, { type }) => isWanted(path, type === "directory") && !isRefused(path, type === "directory"),
    enters: (path) => mayHoldWanted.some((test) => test(path)) && !isRefusedTree(path),
  };
}

/** A glob that ends in a slash matches only directories. */
async function entryMatcher(globs: string[]): Promise<(path: string, isDirectory: boolean) => boolean> {
  if (globs.includes("**")) return () => true;
  const [forAny, forDirectories] = await Promise.all([
    globMatcher(
      globs.filter((glob) => !glob.endsWith("/")),
      true,
    ),
    globMatcher(
      globs.filter((glob) => glob.endsWith("/")).map((glob) => glob.replace(/\/+$/, "")),
      true,
    ),
  ]);
  return (path, isDirectory) => forAny(path) || (isDirectory && forDirectories(path));
}

/** Compiles a test of whether a glob could match something below a directory. */
async function ancestorMatcher(glob: string): Promise<PathTest> {
  const segments = glob.split("/").filter(Boolean);
  const anyDepthAt = segments.findIndex((segment) => segment.includes("**"));
  const fixed = segments.slice(0, anyDepthAt < 0 ? -1 : anyDepthAt);
  const tests = await Promise.all(fixed.map((segment) => globMatcher([segment], true)));
  return (path) => path.split("/").every((name, at) => tests[at]?.(name) ?? anyDepthAt >= 0);
}

/** Expands the braces that hold a slash, as in `{a/b,c}/*`, so that every glob can be cut into segments. */
function alternativesOf(glob: string, count = { made: 0 }): string[] {
  const cuts: number[] = [];
  let depth = 0;
  for (const { 0: token, index } of glob.matchAll(TOKEN)) {
    if (token === "{" && depth++ === 0) cuts.splice(0, cuts.length, index);
    if (token === "," && depth === 1) cuts.push(index);
    if (token !== "}" || depth === 0 || --depth > 0) continue;
    const [start = 0] = cuts;
    if (cuts.length < 2 || !glob.slice(start, index).includes("/")) continue;
    count.made += cuts.length;
    if (count.made > MAX_ALTERNATIVES)
      throw new UrlError("LimitExceeded", `the braces of a glob give more than ${MAX_ALTERNATIVES} paths`);
    return cuts
      .map((cut, at) => glob.slice(0, start) + glob.slice(cut + 1, cuts[at + 1] ?? index) + glob.slice(index + 1))
      .flatMap((each) => alternativesOf(each, count));
  }
  return [glob];
}
