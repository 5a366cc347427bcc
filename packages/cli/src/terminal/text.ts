import { eastAsianWidth } from "get-east-asian-width";

/** Controls, bytes that are not UTF-8, and the marks that reorder or break a line. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, "0");

/** Escapes control characters, so that a terminal shows them instead of acting on them. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
    return NAMED[character] ?? (isByte ? `\\x${hex(code & 0xff, 2)}` : `\\u${hex(code, 4)}`);
  });
}

/** One line of JSON that is safe for a terminal too. */
export function jsonLine(value: unknown): string {
  return JSON.stringify(value).replace(UNPRINTABLE, (character) => `\\u${hex(character.charCodeAt(0), 4)}`);
}

/** How many columns printable text takes. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of text) {
    // The emoji selector widens the character before it.
    if (character === "\ufe0f") width += 1;
    else if (!/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) width += eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

/** Fits text into exactly `width` columns, by padding it or by cutting off its start. */
export function fitted(text: string, width: number): string {
  if (widthOf(text) <= width) return text + " ".repeat(width - widthOf(text));
  const characters = [...text].slice(-width);
  while (widthOf(characters.join("")) > width - 3) characters.shift();
  return fitted(`...${characters.join("")}`, width);
}
