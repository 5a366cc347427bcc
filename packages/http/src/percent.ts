import { decodeName, encodeName } from "urlop/plugin";

/**
 * Percent-encodes what the global Unicode pattern `unsafe` matches. Unlike `encodeURIComponent`, it accepts names that
 * are not UTF-8.
 */
export function percentEncode(text: string, unsafe: RegExp): string {
  const escaped = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return text.replace(unsafe, (run) => Array.from(encodeName(run), escaped).join(""));
}

/** The reverse of {@link percentEncode}. A `%` that starts no escape is kept as it is. */
export function percentDecode(text: string): string {
  const bytesIn = (run: string): Uint8Array =>
    Uint8Array.from(run.split("%").slice(1), (hex) => Number.parseInt(hex, 16));
  return text.replace(/(%[\da-f]{2})+/gi, (run) => decodeName(bytesIn(run)));
}
