import { UrlError } from "./error.ts";

/** Makes the test of whether any of the globs matches. With `dot`, a wildcard matches a leading dot too. */
export async function globMatcher(globs: readonly string[], dot: boolean): Promise<(text: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  // Brackets, plus signs and bars are common in names, and picomatch would give them their meaning in a regex.
  const literal = globs.map((glob) =>
    glob.replace(/\\.|\[[^\]]+\]|[()|+"]/gs, (token) => (token.length > 1 ? token : `\\${token}`)),
  );
  // A name may hold a line break or a backslash, and is matched like any other.
  return picomatch(literal, { dot, flags: "s", windows: false, posix: true, nonegate: true, noextglob: true });
}

/** Makes the test for a name filter: a name passes if it matches any glob, and none of those that start with `!`. */
export async function nameMatcher(filter: string | readonly string[]): Promise<(name: string) => boolean> {
  const globs = [filter].flat();
  if (globs.some((glob) => typeof glob !== "string" || glob === "" || glob === "!")) {
    throw new UrlError("Parse", "a name filter must be a glob such as *.txt, or an array of them");
  }
  const wanted = globs.filter((glob) => !glob.startsWith("!"));
  const isWanted = await globMatcher(wanted, true);
  const isRefused = await globMatcher(
    globs.filter((glob) => glob.startsWith("!")).map((glob) => glob.slice(1)),
    true,
  );
  return (name) => (wanted.length === 0 || isWanted(name)) && !isRefused(name);
}
