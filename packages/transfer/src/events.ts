import type { Operation, UrlError, UrlInfo } from "@urlop/core";

/** A way in which the target of a `check` is not like its source. */
export interface Difference {
  /** The path, relative to the source and the target. */
  path: string;
  /** `missing` is only in the source, and `extra` only in the target. */
  reason: "missing" | "extra" | "type" | "size" | "time" | "content";
}

/** What a transfer did, or in a dry run would do. */
export interface TransferSummary {
  /** Files and links that were copied or moved. A tree that is moved by one rename counts as one. */
  files: number;
  /** Bytes that were moved this time, so not those that a partial already had. */
  bytes: number;
  /** Directories that were made. */
  directories: number;
  /** Files that needed no copying. */
  unchanged: number;
  /** Entries that cannot be copied, such as a socket, or a link to a target with no links. */
  skipped: number;
  deleted: number;
  /** Filled by `check` alone. */
  differences: Difference[];
  failures: UrlError[];
}

/** What a transfer emits between `start` and `done`. A `path` is below the two ends, and a URL has no password. */
export type TransferEvent =
  | {
      type: "progress";
      bytesDone: number;
      bytesTotal: number | undefined;
      /** The part of `bytesDone` that partials from an earlier run already had. */
      bytesResumed: number;
      filesDone: number;
      filesTotal: number | undefined;
    }
  | { type: "copied"; path: string; from: string; to: string; kind: UrlInfo["type"]; size: number | undefined }
  | { type: "created"; path: string; url: string }
  | { type: "deleted"; path: string; url: string }
  | { type: "skipped"; path: string; url: string; reason: string }
  | ({ type: "differs" } & Difference)
  | { type: "warning"; message: string }
  | { type: "failed"; error: UrlError };

/** A running copy, move, sync or check. */
export type Transfer = Operation<TransferSummary, TransferEvent>;

/** What a transfer fails with, once it has done all that it could. */
export type TransferError = UrlError & { summary: TransferSummary };
