import { UrlError } from "./error.ts";

/** Makes the test for a name filter: a name passes if it matches any glob, and none of those that start with `!`. */
export async function nameMatcher(filter: string | readonly string[]): Promise<(name: string) => boolean> {
  const globs = [filter].flat();
  if (globs.some((glob) => typeof glob !== "string" || glob === "" || glob === "!")) {
    throw new UrlError("Parse", "a name filter must be a glob such as *.txt, or an array of them");
  }
  const { default: picomatch } = await import("picomatch");
  const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);
  const anyOf = (list: string[]): ((name: string) => boolean) =>
    // A name may start with a dot, or hold a line break or a backslash, and is matched like any other.
    picomatch(list, { dot: true, flags: "s", windows: false, posix: true });
  const wanted = globs.filter((glob) => !isNegated(glob));
  const isWanted = anyOf(wanted);
  const isRefused = anyOf(globs.filter(isNegated).map((glob) => glob.slice(1)));
  return (name) => (wanted.length === 0 || isWanted(name)) && !isRefused(name);
}
