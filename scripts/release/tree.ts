import fs from "node:fs";
import { join } from "node:path";
import { type Contents, describe, rebuild } from "./spans.ts";

/** A link, a file with its contents, or a directory. The mode is in octal, and the time in milliseconds since 1970. */
export type TreeEntry = { link: string } | ((Contents | { directory: true }) & { mode?: string; modified?: number });

/** A folder's entries by path, each directory before what is in it. */
export type Tree = Record<string, TreeEntry>;

/** Describes a folder. A large file must be made of spans of `source`. */
export function describeTree(root: string, source?: Buffer): Tree {
  const entryAt = (path: string): TreeEntry => {
    const stats = fs.lstatSync(path);
    if (stats.isSymbolicLink()) return { link: fs.readlinkSync(path) };
    const contents = stats.isDirectory() ? { directory: true as const } : describe(fs.readFileSync(path), source);
    return { ...contents, mode: (stats.mode & 0o777).toString(8), modified: stats.mtime.getTime() };
  };
  const paths = fs.readdirSync(root, { recursive: true, encoding: "utf8" }).sort();
  return Object.fromEntries(paths.map((path) => [path, entryAt(join(root, path))]));
}

/** Writes a described folder. */
export function restoreTree(root: string, tree: Tree, source?: Buffer): void {
  for (const [name, entry] of Object.entries(tree)) {
    const path = join(root, name);
    if ("link" in entry) fs.symlinkSync(entry.link, path);
    else if ("directory" in entry) fs.mkdirSync(path);
    else fs.writeFileSync(path, rebuild(entry, source));
  }
  // Writing an entry changes its directory's time, so the times are set afterwards.
  for (const [name, entry] of Object.entries(tree)) {
    if ("link" in entry) continue;
    if (entry.mode) fs.chmodSync(join(root, name), entry.mode);
    if (entry.modified) fs.utimesSync(join(root, name), new Date(entry.modified), new Date(entry.modified));
  }
}
