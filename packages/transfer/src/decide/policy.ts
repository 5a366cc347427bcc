import { type PathFilter, pathFilter } from "@urlop/core";
import type { CopyOptions, SyncOptions } from "../options.ts";

export type Mode = "copy" | "move" | "sync" | "check";

/** The part of the policy that every stage may read. It does not reveal the mode. */
export interface CommonPolicy {
  /** The transfer's name, for messages. */
  verb: string;
  options: CopyOptions & SyncOptions;
  isIncluded: PathFilter;
  /** The transfer changes the target: it is neither a check nor a dry run. */
  writes: boolean;
  /** The transfer may change the source. */
  changesSource: boolean;
  /** One end may lie inside the other, since the transfer only reads them. */
  allowsOverlap: boolean;
  /** A link that is given as an end is followed. */
  followsOperands: boolean;
  /** Which sources are fetched although a stat did not show them: those that it `refused`, or `any` that it lacks. */
  triesUnseen?: "refused" | "any";
  /** Test whether the server stores two names as one. A move must, since it removes their sources. */
  guardsNames: boolean;
  /** The transfer looks for entries that only the target has. */
  findsExtras: boolean;
  /** An existing target may prevent the write (`noClobber`, `update`), so its absence must be confirmed by name. */
  protectsTarget: boolean;
  /** A file that is named as a source is read, whatever the target holds. */
  readsOperands: boolean;
  /** Directories are given their originals' times and modes. */
  keepsAttributes: boolean;
}

/** What a transfer is to do. The fields that tell the modes apart are read only in this folder. */
export interface Policy extends CommonPolicy {
  /** The filter for one of several operands. The user named it, so only an exclude rule leaves it out. */
  includesOperand: PathFilter;
  startedAt: number;
  /** The transfer reports differences, and does not fix them. */
  reports: boolean;
  /** The target is made equal to the source directory, instead of receiving it as a subdirectory. */
  mirrors: boolean;
  /** An existing file is replaced only if it differs. */
  compares: boolean;
  /** Each source is removed once its copy is verified. */
  moves: boolean;
  /** A device or a pipe that is named as a source is read. */
  readsDevices: boolean;
}

/** The capabilities of a pair's two ends that decisions depend on. */
export interface Ends {
  /** One login reaches both, so an entry may be renamed. */
  areOneHost: boolean;
  haveExactSizes: boolean;
  /** The coarser of their precisions, in milliseconds. */
  timePrecision: number;
  source: { isLocal: boolean; hasStat: boolean };
  target: {
    isLocal: boolean;
    hasLinks: boolean;
    hasStat: boolean;
    lists: boolean;
    makesDirectories: boolean;
    removes: boolean;
    impliesDirectories: boolean;
  };
}

/** Turns a mode and its options into what each stage needs to know. */
export async function policyFor(mode: Mode, options: Policy["options"], startedAt: number): Promise<Policy> {
  const { filters = [] } = options;
  const [moves, reports] = [mode === "move", mode === "check"];
  const mirrors = mode === "sync" || reports;
  // With any of these, a copy could end without fetching its source, and so without finding that it is missing.
  const mayFetchNothing =
    filters.length || options.noClobber || options.update || options.checksum || options.sizeOnly || options.inPlace;
  return {
    verb: mode,
    options,
    isIncluded: await pathFilter(filters),
    includesOperand: await pathFilter(filters.slice(0, filters.findLastIndex((rule) => "exclude" in rule) + 1)),
    startedAt,
    writes: !reports && !options.dryRun,
    reports,
    mirrors,
    compares: mirrors || (mode === "copy" && Boolean(options.checksum || options.sizeOnly)),
    moves,
    changesSource: moves,
    allowsOverlap: reports,
    keepsAttributes: moves || options.preserve === true,
    followsOperands: !moves,
    readsDevices: mode === "copy",
    readsOperands:
      mode === "copy" &&
      !(options.dryRun || options.noClobber || options.update || options.checksum || options.sizeOnly),
    triesUnseen: mode !== "copy" || options.dryRun ? undefined : mayFetchNothing ? "refused" : "any",
    guardsNames: moves && !options.dryRun,
    findsExtras: reports || options.delete === true,
    protectsTarget: !reports && Boolean(options.noClobber || options.update),
  };
}
