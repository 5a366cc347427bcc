const BLOCK = 4096;

/** A file as text, or as its size and the spans in which it equals a source. The rest of it is zeros. */
export type Contents = { text: string } | { size: number; spans: [start: number, end: number][] };

/** The bytes that a description stands for. */
export function rebuild(contents: Contents, source: Buffer = Buffer.alloc(0)): Buffer {
  if ("text" in contents) return Buffer.from(contents.text);
  const bytes = Buffer.alloc(contents.size);
  for (const [start, end] of contents.spans) source.copy(bytes, start, start, end);
  return bytes;
}

/** Describes a file. It throws unless the description gives back every byte. */
export function describe(bytes: Buffer, source: Buffer = Buffer.alloc(0)): Contents {
  const spans: [number, number][] = [];
  for (let start = 0; start < bytes.length; start += BLOCK) {
    const end = Math.min(start + BLOCK, bytes.length);
    if (!bytes.subarray(start, end).equals(source.subarray(start, end))) continue;
    const last = spans.at(-1);
    if (last?.[1] === start) last[1] = end;
    else spans.push([start, end]);
  }
  // The ranges of a split file do not start at whole blocks.
  for (const span of spans) {
    while (span[0] > 0 && bytes[span[0] - 1] === source[span[0] - 1]) span[0]--;
    while (span[1] < bytes.length && bytes[span[1]] === source[span[1]]) span[1]++;
  }
  const contents = bytes.length < BLOCK ? { text: bytes.toString() } : { size: bytes.length, spans };
  if (!rebuild(contents, source).equals(bytes)) throw new Error("a file is neither text nor spans of its source");
  return contents;
}
