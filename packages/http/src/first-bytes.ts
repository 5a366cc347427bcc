import type { HttpResponse } from "urlop/net";
import type { FinalResponse, RequestControls, Session } from "./session.ts";

/** Enough to recognise a format, and to hold the first entry of an index. */
export const SAMPLE_SIZE = 4096;

/** The first {@link SAMPLE_SIZE} bytes of a file: from this response if it has them, or else by another request. */
export async function firstBytes(session: Session, controls: RequestControls, final: FinalResponse): Promise<Buffer> {
  if (final.hasFile) return peek(final.response);
  const { response } = await session.send("GET", final.start, controls);
  try {
    if (!response.isOk) throw response.toError();
    return await peek(response);
  } finally {
    await response.discard();
  }
}

/** Reads the start of a body, and puts it back, so that the body can still be read whole. */
async function peek(response: HttpResponse): Promise<Buffer> {
  const rest = response.body()[Symbol.asyncIterator]();
  const held: Buffer[] = [];
  for (let size = 0; size < SAMPLE_SIZE; ) {
    const { done, value } = await rest.next();
    if (done) break;
    held.push(value);
    size += value.length;
  }
  response.body = async function* () {
    yield* held;
    yield* { [Symbol.asyncIterator]: () => rest };
  };
  return Buffer.concat(held).subarray(0, SAMPLE_SIZE);
}
