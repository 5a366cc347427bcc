import { createHash, randomBytes } from "node:crypto";
import type { UrlInfo } from "../info.ts";
import { encodeName } from "../names.ts";

const HASH_DIGITS = 16;
const LONGEST_STEM = 255 - ".".length - HASH_DIGITS - ".partial".length;

/**
 * A source's mark: the same on every run for as long as it is unchanged. There is none without a size, and an exact
 * time or a version.
 */
export function fingerprint(url: string, { size, modified, version, timePrecision = 0 }: UrlInfo): string | undefined {
  const time = timePrecision > 2000 ? undefined : modified?.getTime();
  if (size === undefined || (time ?? version) === undefined) return undefined;
  return hashOf(`${url}\n${size}\n${time ?? ""}${version === undefined ? "" : `\n${version}`}`);
}

/** The mark for another kind of partial of the same source. */
export function relatedHash(mark: string, kind: string): string {
  return hashOf(`${mark}\n${kind}`);
}

function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, HASH_DIGITS);
}

/** The mark for a source that has no fingerprint. */
export function randomHash(): string {
  return randomBytes(HASH_DIGITS / 2).toString("hex");
}

/** As much of a name, in whole characters, as fits in its partial's 255 bytes. */
export function partialStem(name: string): string {
  if (name.length * 3 <= LONGEST_STEM) return name;
  const characters = [...name].slice(0, LONGEST_STEM);
  while (encodeName(characters.join("")).length > LONGEST_STEM) characters.pop();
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
