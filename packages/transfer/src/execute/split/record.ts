import { buffer } from "node:stream/consumers";
import { type Endpoint, ignoreErrors, type Location, Upload } from "@urlop/core";
import type { Span } from "./plan.ts";

/** Far more than a record ever needs, since it holds a span for each lane at most. */
const MAX_RECORD_SIZE = 64 * 1024;

/** Parses the spans in a record. Text that is not a valid record for a file of this size gives none. */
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
  const bytes = await buffer(target.get(at, { signal, length: MAX_RECORD_SIZE })).catch(
    ignoreErrors("NotFound", "PermissionDenied"),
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
