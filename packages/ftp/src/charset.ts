import { decodeName, encodeName, settingError, UrlError } from "urlop/plugin";

/** The encoding of names on the wire. Undecodable bytes become lone surrogates, which encode back to the same bytes. */
export interface Charset {
  isUtf8: boolean;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

export const utf8: Charset = { isUtf8: true, decode: decodeName, encode: encodeName };

const ASCII_SAMPLE = "STOR /az+09~\\\r\n";

/** Finds a charset by any of its usual names. */
export async function loadCharset(name: string): Promise<Charset> {
  if (/^utf-?8$/i.test(name)) return utf8;
  const { default: iconv } = await import("iconv-lite");
  if (!iconv.encodingExists(name) || iconv.encode(ASCII_SAMPLE, name).toString("latin1") !== ASCII_SAMPLE) {
    throw settingError(
      `the setting ftp.encoding must be a charset that extends ASCII, such as windows-1251 or gbk, not ${name}`,
    );
  }
  const encodeWhole = (text: string): Buffer => {
    const bytes = iconv.encode(text, name);
    if (iconv.decode(bytes, name) === text) return bytes;
    throw new UrlError("InvalidUrl", `the name has a character that ${name} (ftp.encoding) cannot spell`);
  };
  return {
    isUtf8: false,
    decode(bytes) {
      const text = iconv.decode(bytes, name);
      if (!text.includes("\ufffd") && iconv.encode(text, name).equals(bytes)) return text;
      return bytes
        .toString("latin1")
        .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xdc00 + byte.charCodeAt(0)));
    },
    encode: (text) =>
      Buffer.concat(
        text.split(/([\udc80-\udcff]+)/u).map((part, at) => (at % 2 ? encodeName(part) : encodeWhole(part))),
      ),
  };
}
