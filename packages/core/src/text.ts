import { decodeName } from "./names.ts";

/**
 * Reads a text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
 * The result has LF alone. Bytes that are not UTF-8 are kept as they are in names.
 */
export function decodeText(bytes: Uint8Array): string {
  const encoding = utf16Order(bytes);
  const text = encoding ? new TextDecoder(encoding).decode(bytes) : decodeName(bytes);
  return text.replace(/^\ufeff+/, "").replace(/\r*\n|\r/g, "\n");
}

function utf16Order(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // With no mark, it shows by the zero in every ASCII character. UTF-8 text has no zeros.
  const sample = bytes.subarray(0, 4096);
  const zeros = (parity: number): number => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (bytes.length % 2 || Math.abs(even - odd) * 4 <= sample.length) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}
