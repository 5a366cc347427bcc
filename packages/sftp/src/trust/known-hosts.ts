import { createHmac, randomBytes } from "node:crypto";
import { appendFile, mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { readSshFile } from "../config/files.ts";
import { fitsHostList } from "../config/patterns.ts";
import { type KeyId, parseKey, typeOf } from "./keys.ts";

/** A key that known_hosts has for a host. */
export interface KnownKey extends KeyId {
  marker?: "@revoked" | "@cert-authority";
  /** The file and line. */
  place: string;
}

const SALT_BYTES = 20;

/** How known_hosts names a host: alone on port 22, and otherwise with its port. */
export function knownName(host: string, port: number): string {
  return port === 22 ? host : `[${host}]:${port}`;
}

/** The keys that a known_hosts file has for a name, whether its entries are plain, lists, patterns or hashed. */
export function keysFor(name: string, text: string, path: string): KnownKey[] {
  const keys: KnownKey[] = [];
  for (const [line, number] of entriesIn(text)) {
    const words = line.split(/[ \t]+/, 4);
    const marker = line.startsWith("@") ? words.shift() : undefined;
    if (marker !== undefined && marker !== "@revoked" && marker !== "@cert-authority") continue;
    const [hosts = "", type = "", base64 = ""] = words;
    const key = base64 && matches(name, hosts) && parseKey(type, base64);
    if (key) keys.push({ ...key, marker, place: `${path}, line ${number}` });
  }
  return keys;
}

/** The lines of a file of keys that are not blank or comments, each with its number. */
export function* entriesIn(text: string): Generator<[line: string, number: number]> {
  for (let [start, number] = [0, 1]; start < text.length; number++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const line = text.slice(start, end).trim();
    if (line && !line.startsWith("#")) yield [line, number];
    start = end;
  }
}

/** Adds a host's key to a known_hosts file. */
export async function addKey(path: string, name: string, key: Buffer, hashesName: boolean): Promise<void> {
  // Such a name would be read back as a pattern, a list or a marker, and vouch for other hosts.
  if (/[\s*?,]|^[!#@|]/.test(name)) throw new Error("the host's name is not a plain one");
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const isLineOpen = !((await readSshFile(path)) || "\n").endsWith("\n");
  const hosts = hashesName ? hashed(name, randomBytes(SALT_BYTES)) : name;
  await appendFile(path, `${isLineOpen ? "\n" : ""}${hosts} ${typeOf(key)} ${key.toString("base64")}\n`);
}

function matches(name: string, hosts: string): boolean {
  if (!hosts.startsWith("|")) return fitsHostList(name, hosts);
  const salt = Buffer.from(hosts.split("|", 3)[2] ?? "", "base64");
  return salt.length === SALT_BYTES && hashed(name, salt) === hosts;
}

function hashed(name: string, salt: Buffer): string {
  return `|1|${salt.toString("base64")}|${createHmac("sha1", salt).update(name).digest("base64")}`;
}
