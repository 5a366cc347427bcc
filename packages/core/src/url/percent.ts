import { decodeName, encodeName } from "../names.ts";

/** Decodes `%XX` as bytes of a name. A `%` that starts no escape stands for itself. */
export function percentDecode(text: string): string {
  return text.replace(/(?:%[0-9a-f]{2})+/gi, (run) => decodeName(Buffer.from(run.replaceAll("%", ""), "hex")));
}

/** Encodes what `unsafe`, a global Unicode pattern, matches. */
export function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (run) => encodeName(run).toString("hex").toUpperCase().replace(/../g, "%$&"));
}
