import type { HttpResponse } from "urlop/net";

/** Enough to recognise a format, and to hold the first entry of an index. */
export const SAMPLE_SIZE = 4096;

/** Reads the first {@link SAMPLE_SIZE} bytes of a body, and discards the rest. */
export async function firstBytes(response: HttpResponse): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of response.body()) {
    start = Buffer.concat([start, chunk.subarray(0, SAMPLE_SIZE - start.length)]);
    if (start.length === SAMPLE_SIZE) break;
  }
  return start;
}
