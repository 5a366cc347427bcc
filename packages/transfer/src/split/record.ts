import { buffer } from "node:stream/consumers";
import { type Endpoint, ignoring, type Location, Upload } from "@urlop/core";
import type { Span } from "./plan.ts";

/** Far more than a record ever needs, since it holds a span for each lane at most. */
const LONGEST_RECORD = 64 * 1024;

/** The spans in a record's text. Whatever is not a sound record of a file of this size vouches for nothing. */
export function parseRecord(text: string, size: number): Span[] {
  try {
    const { version, done } = JSON.parse(text.slice(0, text.indexOf("\n") + 1));
    const isSpan = ([start, end]: Span): boolean =>
      Number.isSafeInteger(start) && Number.isSafeInteger(end) && start >= 0 && start < end && end <= size;
    return version === 1 && done.every(isSpan) ? done : [];
  } catch {
    return [];
  }
}

/** Reads which bytes of a split partial are there. */
export async function readRecord(target: Endpoint, at: Location, size: number, signal: AbortSignal): Promise<Span[]> {
  const bytes = await buffer(target.get(at, { signal, length: LONGEST_RECORD })).catch(
    ignoring("NotFound", "PermissionDenied"),
  );
  return parseRecord(`${bytes ?? ""}`, size);
}

/** Writes one line over the start of the record. It is never emptied first, so a crash leaves the old line or the new. */
export async function writeRecord(
  target: Endpoint,
  at: Location,
  done: readonly Span[],
  signal: AbortSignal,
): Promise<void> {
  const data = await new Upload(`${JSON.stringify({ version: 1, done })}\n`).open(signal);
  await target.call("operationPut", at, { signal, data, offset: 0 });
}
