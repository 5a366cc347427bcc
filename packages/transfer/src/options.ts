import type { AccessOptions, FilterRule, UrlOperator } from "@urlop/core";

/** One end of a transfer: a URL, a local path, or an operator, whose login, registry and settings are then used. */
export type TransferEnd = string | URL | UrlOperator;

/** The options of `check`, which the other transfers take too. Settings apply to both ends. */
export interface CheckOptions extends AccessOptions {
  signal?: AbortSignal;
  /** Include and exclude rules for paths below the source. The first that matches decides. */
  filters?: readonly FilterRule[];
  /** Follow the links in a tree, instead of treating them as links. */
  followLinks?: boolean;
  /** Compare files of the same size by their bytes, and not by their times. */
  checksum?: boolean;
  /** Treat files of the same size as equal. */
  sizeOnly?: boolean;
  /** Times this many milliseconds apart still count as the same, as for a disk that shifts them by an hour. */
  timeWindow?: number;
}

/** The options that every transfer which writes takes. */
export interface TransferOptions extends CheckOptions {
  /** Emit the events, and change nothing. */
  dryRun?: boolean;
  /** Never replace a file. */
  noClobber?: boolean;
  /** Never replace a file with an older one. */
  update?: boolean;
  /** Write straight to the real name, for a server that allows no rename. A failure then leaves part of a file there. */
  inPlace?: boolean;
  /** Keep exact modes, and the times of directories. The times of files are always kept. */
  preserve?: boolean;
  /** Make the target's missing parents. The default is `true`. */
  parents?: boolean;
  /** Copy a file that grows meanwhile, such as a log, up to the size that it had at the start. */
  growing?: boolean;
}

/** The options of `copy` and `move`. */
export interface CopyOptions extends TransferOptions {
  /** With `false`, a directory is refused. The default is `true`. */
  recursive?: boolean;
  /** Take only these literal paths below the source, each to the same path below the target. */
  files?: readonly string[];
}

/** The options of `sync`. */
export interface SyncOptions extends TransferOptions {
  /** Remove from the target what the source does not have: last, and only if nothing has failed. */
  delete?: boolean;
  /** Delete nothing at all if more files than this would go. */
  maxDelete?: number;
  /** Delete even though the source is empty. */
  force?: boolean;
}
