import { UrlError } from "../error.ts";

/**
 * The function that turns a file's bytes into text. Node's own encodings come first, since to a `TextDecoder` "latin1"
 * means Windows-1252. A byte-order mark is dropped, and line ends are kept.
 */
export function decoderFor(encoding: string | undefined): (bytes: Uint8Array) => string {
  if (encoding === undefined) return (bytes) => decodeStrictly(bytes, encodingOfMark(bytes) ?? "utf-8");
  if (/^utf-?16$/i.test(encoding)) return (bytes) => decodeStrictly(bytes, encodingOfMark(bytes) ?? "utf-16le");
  if (Buffer.isEncoding(encoding)) {
    return ({ buffer, byteOffset, length }) =>
      Buffer.from(buffer, byteOffset, length)
        .toString(encoding)
        .replace(/^\ufeff/, "");
  }
  try {
    const { encoding: known } = new TextDecoder(encoding);
    return (bytes) => decodeStrictly(bytes, known);
  } catch {
    throw new UrlError("Parse", "the option encoding must be a known one, such as utf8, latin1 or shift_jis");
  }
}

function encodingOfMark([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}

/** Text with replacement characters in it would be taken for the file's, and might be written back over it. */
function decodeStrictly(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  try {
    // Unless it is streaming, Node reads Windows-1252 as Latin-1.
    return encoding === "utf-8" ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    const message = `the file is not valid ${encoding.toUpperCase()}; give getText its encoding, or use get`;
    throw new UrlError("Parse", message, { cause });
  }
}
