import { TextDecoder } from "node:util";
import { encodeName } from "urlop/plugin";

const UNDECODED_BYTE = /[\udc80-\udcff]/u;
const CHARSETS = [
  ...["windows-1252", "windows-1251", "koi8-r", "windows-1250", "iso-8859-2", "windows-1253", "windows-1254"],
  ...["ibm866", "euc-jp", "shift_jis", "gbk", "big5", "euc-kr"],
];

let decoders: TextDecoder[] | undefined;

/**
 * The possible readings of a word, such as a month's name, in lower case: the word itself if it was valid UTF-8, and
 * otherwise its bytes decoded in each legacy charset.
 */
export function* decodings(word: string): Generator<string> {
  if (!UNDECODED_BYTE.test(word)) {
    yield word.normalize().toLowerCase();
    return;
  }
  decoders ??= CHARSETS.flatMap((charset) => {
    try {
      return new TextDecoder(charset);
    } catch {
      // Node can be built with few charsets.
      return [];
    }
  });
  const bytes = encodeName(word);
  for (const decoder of decoders) yield decoder.decode(bytes).toLowerCase();
}
