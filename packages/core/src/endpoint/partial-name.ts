import { createHash, randomUUID } from "node:crypto";
import type { UrlInfo } from "../info.ts";
import { encodeName } from "../names.ts";

const HASH_DIGITS = 16;
const SUFFIX_LENGTH = ".".length + HASH_DIGITS + ".partial".length;
const MAX_STEM_LENGTH = 255 - SUFFIX_LENGTH;
const NAME_DIGITS = 8;

/**
 * The hash in the name of a source's partial. It is the same on every run until the source changes.
 * There is none without a size, and an exact time or a version.
 */
export function fingerprint(url: string, { size, modified, version, timePrecision = 0 }: UrlInfo): string | undefined {
  const time = timePrecision > 2000 ? undefined : modified?.getTime();
  if (size === undefined || (time ?? version) === undefined) return undefined;
  return hashOf(`${url}\n${size}\n${time ?? ""}${version === undefined ? "" : `\n${version}`}`);
}

/** The hash for another kind of partial of the same source. */
export function relatedHash(hash: string, kind: string): string {
  return hashOf(`${hash}\n${kind}`);
}

function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, HASH_DIGITS);
}

/** The hash for a source that has no fingerprint. */
export function randomHash(): string {
  // Node draws the bytes for UUIDs in bulk, which costs a tenth as much. These are the digits that are wholly random.
  const uuid = randomUUID();
  return uuid.slice(0, 8) + uuid.slice(-8);
}

/** As much of a name, in whole characters, as fits in its partial's 255 bytes. */
export function partialStem(name: string): string {
  return name.length * 3 <= MAX_STEM_LENGTH ? name : cut(name, MAX_STEM_LENGTH);
}

/**
 * The NAME of a partial that is no longer than the file's own name, for a server whose limit lies between the two. It
 * ends in a hash of the whole name. A name of under 35 bytes has none.
 */
export function shortStem(name: string): string | undefined {
  const room = Math.min(encodeName(name).length, 255) - SUFFIX_LENGTH - "-".length - NAME_DIGITS;
  if (room < 1) return undefined;
  const digits = createHash("sha256").update(encodeName(name)).digest("hex").slice(0, NAME_DIGITS);
  return `${cut(name, room) || "_"}-${digits}`;
}

function cut(name: string, bytes: number): string {
  const characters = [...name].slice(0, bytes);
  while (encodeName(characters.join("")).length > bytes) characters.pop();
  return characters.join("");
}

/** `NAME.HASH.partial`. */
export function partialName(name: string, hash = randomHash()): string {
  return `${partialStem(name)}.${hash}.partial`;
}

/** The NAME of a partial, or nothing if this is not one. */
export function stemOfPartial(name: string): string | undefined {
  return /^(.+)\.[0-9a-f]{16}\.partial$/is.exec(name)?.[1];
}

/** The NAME of the empty directory that lies in a directory whose copy is unfinished. */
export const UNFINISHED = "urlop-unfinished";

/** Whether an entry is a partial. No directory is, whatever its name, but the marker of an unfinished copy. */
export function isPartial({ name, type }: Pick<UrlInfo, "name" | "type">): boolean {
  const stem = stemOfPartial(name);
  return type === "directory" ? stem === UNFINISHED : stem !== undefined;
}
