import { readdir, stat } from "node:fs/promises";
import { isAbsolute, join, parse, sep } from "node:path";
import { settingError } from "urlop/plugin";
import { expandHome, inSshFolder, readSshFile } from "./files.ts";
import { type Line, linesOf } from "./syntax.ts";
import { inSystemFolder } from "./system.ts";

const MAX_LINES = 500_000;
const MAX_LINE_LENGTH = 200_000;

/** A config file. One that it includes has the same owner. */
export interface Source {
  path: string;
  owner: "user" | "system";
  /** The setting names it, so it must exist, and is trusted whoever may write to it. */
  isNamed?: boolean;
}

/** The config files to read, in order. As with `ssh -F`, a named one stands in for the system's too. */
export async function sourcesFor(configFile: string | undefined): Promise<Source[]> {
  if (configFile !== undefined) return configFile ? [{ path: configFile, owner: "user", isNamed: true }] : [];
  const system = inSystemFolder("ssh_config");
  const user: Source = { path: inSshFolder("config"), owner: "user" };
  // OpenSSH does without the system's config where it may not read it.
  return (await readSshFile(system).catch(() => undefined)) ? [user, { path: system, owner: "system" }] : [user];
}

/** The files of one config. Each is read only once, however many hops and passes ask for it. */
export class ConfigFiles {
  readonly #lines = new Map<string, Line[]>();
  readonly #globs = new Map<string, string[]>();
  #lineCount = 0;

  async read({ path, isNamed }: Source): Promise<Line[]> {
    let lines = this.#lines.get(path);
    if (!lines) {
      const texts = ((await readSshFile(path, isNamed)) ?? "").split("\n", MAX_LINES + 1);
      this.#lineCount += texts.length;
      if (this.#lineCount > MAX_LINES) throw settingError(`${path}: the ssh config has more than ${MAX_LINES} lines`);
      if (texts.some(({ length }) => length > MAX_LINE_LENGTH))
        throw settingError(`${path} has a line of more than ${MAX_LINE_LENGTH} characters`);
      lines = linesOf(texts, path);
      this.#lines.set(path, lines);
    }
    return lines;
  }

  /** The files that an argument of `Include` names, in order. */
  async includedBy({ owner }: Source, pattern: string): Promise<Source[]> {
    const absolute = isAbsolute(pattern) ? pattern : (owner === "user" ? inSshFolder : inSystemFolder)(pattern);
    const paths = this.#globs.get(absolute) ?? (await filesLike(absolute));
    this.#globs.set(absolute, paths);
    return paths.map((path) => ({ path, owner }));
  }
}

/** Any part of the path may have the wildcards of glob(3), which are `*`, `?` and `[…]`. */
async function filesLike(absolute: string): Promise<string[]> {
  const { root } = parse(absolute);
  let paths = [root];
  for (const part of absolute.slice(root.length).split(sep === "/" ? "/" : /[/\\]/)) {
    const found = await Promise.all(paths.map((folder) => entriesLike(folder, part)));
    paths = found.flat();
  }
  const kinds = await Promise.all(paths.sort().map((path) => stat(path).catch(() => undefined)));
  return paths.filter((_, at) => !kinds[at]?.isDirectory());
}

async function entriesLike(folder: string, glob: string): Promise<string[]> {
  if (!/[*?[]/.test(glob)) return [join(folder, glob)];
  const { default: picomatch } = await import("picomatch");
  const isMatch = picomatch(glob.replace(/[()|+"{}]/g, "\\$&"), { windows: false, posix: true, nonegate: true });
  const names = await readdir(folder).catch(() => []);
  return names.filter((name) => isMatch(name)).map((name) => join(folder, name));
}

/** Throws if another user could have put a command into a file. OpenSSH refuses such a file outright. */
export async function assertOwnCommands({ path, isNamed }: Source): Promise<void> {
  if (isNamed || !process.getuid) return;
  const { uid, mode } = await stat(expandHome(path));
  if ((uid !== 0 && uid !== process.getuid()) || mode & 0o002)
    throw settingError(`${path} has a command, which is not run because another user may write to the file`);
}
