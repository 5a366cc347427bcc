export type { Difference, Transfer, TransferError, TransferEvent, TransferSummary } from "./events.ts";
export type { CheckOptions, CopyOptions, SyncOptions, TransferEnd, TransferOptions } from "./options.ts";
export { check, copy, move, sync } from "./transfer.ts";
