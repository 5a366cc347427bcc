import type { UrlInfo } from "../info.ts";

/** How far an operation has come. `bytesTotal` is `undefined` while it is not known. */
export interface Progress {
  type: "progress";
  bytesDone: number;
  bytesTotal: number | undefined;
}

/** What a listing, a get or a put emits between `start` and `done`. */
export type WorkEvent = { type: "children"; children: UrlInfo[] } | { type: "data"; data: Uint8Array } | Progress;

/** Every event of an operation with the result `T`: `start`, its own events, and last `done`. */
export type OperationEvent<T, Event = WorkEvent> = { type: "start" } | Event | { type: "done"; result: T };
