import { UrlError } from "./error.ts";

/**
 * Compiles globs into a test of whether any of them matches. With `dot`, a wildcard matches a leading dot too. Globs
 * and names are compared in Unicode NFC, so an accented letter is one character however it was typed or stored.
 */
export async function globMatcher(globs: readonly string[], dot: boolean): Promise<(text: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  // Brackets, plus signs and bars are common in names, and picomatch would give them their meaning in a regex.
  const literal = globs.map((glob) =>
    glob.normalize().replace(/\\.|\[[^\]]+\]|[()|+"]/gs, (token) => (token.length > 1 ? token : `\\${token}`)),
  );
  // A name may hold a line break or a backslash, and is matched like any other.
  const test = picomatch(literal, { dot, flags: "s", windows: false, posix: true, nonegate: true, noextglob: true });
  return (text) => test(text.normalize());
}

/** Compiles a name filter. A name passes if it matches any plain glob, and none of the globs that start with `!`. */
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
