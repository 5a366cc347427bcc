import { createHash, randomBytes } from "node:crypto";
import type { UrlInfo } from "../info.ts";
import { encodeName } from "../names.ts";

const LONGEST_NAME = 255;
const HASH_DIGITS = 16;

/** A source's mark: the same on every run for as long as it is unchanged. There is none without both size and time. */
export function fingerprint(url: string, { size, modified }: Pick<UrlInfo, "size" | "modified">): string | undefined {
  if (size === undefined || modified === undefined) return undefined;
  return createHash("sha256").update(`${url}\n${size}\n${modified.getTime()}`).digest("hex").slice(0, HASH_DIGITS);
}

/** `NAME.HASH.partial`, with NAME shortened by whole characters so that it all fits in 255 bytes. */
export function partialName(name: string, hash = randomBytes(HASH_DIGITS / 2).toString("hex")): string {
  const suffix = `.${hash}.partial`;
  const characters = [...name].slice(0, LONGEST_NAME);
  while (encodeName(characters.join("") + suffix).length > LONGEST_NAME) characters.pop();
  return characters.join("") + suffix;
}

export function isPartialName(name: string): boolean {
  return /\.[0-9a-f]{16}\.partial$/i.test(name);
}
