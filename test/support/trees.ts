import { createHash } from "node:crypto";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { decodeName, encodeName } from "../../packages/core/src/names.ts";

/** A new folder that is removed when the test ends. */
export function scratch(): string {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "urlop-test-")));
  fs.chmodSync(folder, 0o755);
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

let volumes = 0;

/** The URL of a new, empty memfs volume, with no slash at its end. */
export const freshVolume = () => `mem://volume${++volumes}`;

/** Bytes that look random, and are the same for the same seed. */
export function noise(size: number, seed = "noise"): Buffer {
  return createHash("shake128", { outputLength: size }).update(seed).digest();
}

export type Tree = Record<string, string | Buffer | null | { link: string }>;

/** Writes files; `null` is a directory. */
export function writeTree(root: string, tree: Tree): string {
  fs.mkdirSync(root, { recursive: true });
  for (const [name, content] of Object.entries(tree)) {
    const path = join(root, name);
    fs.mkdirSync(encodeName(content === null ? path : join(path, "..")), { recursive: true });
    if (typeof content === "string" || Buffer.isBuffer(content)) fs.writeFileSync(encodeName(path), content);
    else if (content) fs.symlinkSync(content.link, encodeName(path));
  }
  return root;
}

/** Each file's text, or its hash if it is long; `null` for an empty directory. */
export function readTree(root: string, prefix = ""): Tree {
  const tree: Tree = {};
  for (const entry of fs.readdirSync(encodeName(root), { encoding: "buffer" })) {
    const name = decodeName(entry);
    const path = encodeName(join(root, name));
    const stats = fs.lstatSync(path);
    if (stats.isSymbolicLink()) tree[prefix + name] = { link: fs.readlinkSync(path) };
    else if (stats.isDirectory()) {
      const below = readTree(join(root, name), `${prefix}${name}/`);
      Object.assign(tree, Object.keys(below).length > 0 ? below : { [prefix + name]: null });
    } else tree[prefix + name] = summarise(fs.readFileSync(path));
  }
  return tree;
}

export function summarise(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes);
  return buffer.length <= 200
    ? buffer.toString()
    : `${buffer.length} bytes, ${createHash("sha1").update(buffer).digest("hex")}`;
}

export function setTime(path: string, time: string | number): void {
  fs.utimesSync(path, new Date(time), new Date(time));
}

/** Names and shapes that have broken clients, and that every server in the tests can hold. */
export const AWKWARD: Tree = {
  "plain.txt": "hello",
  "empty file": "",
  "empty dir": null,
  ".dotfile": "hidden",
  ".dotdir/.inner": "deeper",
  " leading space": "a",
  "two  spaces": "b",
  "-rf": "c",
  "~": "d",
  "a#b%20?.txt": "e",
  "100%": "f",
  "[brackets] {braces}/*.txt": "g",
  "semi;colon=fact; x": "h",
  "arrow -> target": "i",
  "Jan 12 2020 looks like a date": "j",
  "it's & $HOME `x`": "k",
  "日本語/ünï çödé 🙂.txt": "l",
  "crlf.txt": "one\r\ntwo\nthree\r",
  "a/b/c/d/e/f/deep.bin": noise(70_000),
  "large.bin": noise(3_000_001),
  [`${"n".repeat(251)}.txt`]: "longest",
};
