import { createCipheriv, createHash } from "node:crypto";
import fs from "node:fs";
import { FOLDER } from "./processes.ts";

/** What the servers serve, and the clients' own directory. */
export const [SERVED, LOCAL] = [`${FOLDER}/root/pub`, `${FOLDER}/local`];
const MIB = 1024 * 1024;
const FILES_IN_A_DIRECTORY = 25;

/** One file of so many MiB, or a tree of so many files of 4 KiB. */
export type Load = { mebibytes: number } | { files: number };

export function describeLoad(load: Load): string {
  if ("files" in load) return `${load.files.toLocaleString("en")} files`;
  return load.mebibytes >= 1024 ? `${load.mebibytes / 1024} GiB` : `${load.mebibytes} MiB`;
}

/** Writes bytes that do not compress, and are the same in every run. */
export function makeLoad(path: string, load: Load): void {
  const noise = createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16));
  if ("mebibytes" in load) {
    for (let left = load.mebibytes; left > 0; left--) fs.appendFileSync(path, noise.update(Buffer.alloc(MIB)));
    return;
  }
  for (let index = 0; index < load.files; index++) {
    const directory = `${path}/d${Math.floor(index / FILES_IN_A_DIRECTORY)}`;
    fs.mkdirSync(directory, { recursive: true });
    fs.writeFileSync(`${directory}/f${index}`, noise.update(Buffer.alloc(4096)));
  }
}

/** A hash of the names and bytes of a file or a tree. */
export function digestOf(path: string): string {
  const hash = createHash("sha1");
  if (fs.statSync(path).isDirectory()) {
    for (const name of fs.readdirSync(path).sort()) hash.update(`${name}/${digestOf(`${path}/${name}`)}`);
    return hash.digest("hex");
  }
  const fd = fs.openSync(path, "r");
  const block = Buffer.allocUnsafe(Math.min(MIB, fs.fstatSync(fd).size));
  for (let count = fs.readSync(fd, block); count > 0; count = fs.readSync(fd, block))
    hash.update(block.subarray(0, count));
  fs.closeSync(fd);
  return hash.digest("hex");
}

export function remove(path: string): void {
  fs.rmSync(path, { recursive: true, force: true });
}

/** Leaves both ends empty, and open to the servers' users. */
export function clearEnds(): void {
  for (const path of [SERVED, LOCAL]) {
    remove(path);
    fs.mkdirSync(path, { recursive: true });
    fs.chmodSync(path, 0o777);
  }
}
