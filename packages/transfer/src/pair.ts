import type { gate, Listing, Trail, UrlInfo } from "@urlop/core";

/** One path, with its entry in the source and in the target. It is plain data, so that a queue can store it. */
export interface Pair {
  /** The index of its source among the transfer's sources. */
  end: number;
  /** The path relative to the two ends: empty for a top directory, and only the name for a top file. */
  path: string;
  /** The absolute paths in the source and in the target. */
  from: string;
  to: string;
  source?: UrlInfo;
  target?: UrlInfo;
  /** The partials of `to`. Unset if the target directory has not been listed. */
  partials?: readonly UrlInfo[];
  /** Its depth and its parent directories, to detect loops of links. */
  trail: Trail;
  /** For a top directory: the pattern that chooses its entries. */
  glob?: string;
  /** For a top directory that stands for its contents, as `dir/.` does. A move leaves it. */
  contentsOnly?: boolean;
  /** For a top directory: the path at which to make the marker of an unfinished copy. */
  marker?: string;
  known?: Known;
}

/** A pair that the source has. */
export type SourcePair = Pair & { source: UrlInfo };

/** What has been found out about a pair, beyond its two listings. */
export interface Known {
  /** The source is the transfer's stream. */
  isStream?: boolean;
  /** A stat did not find the source, so only its bytes can show that it is there. */
  isSourceMissing?: boolean;
  /** `asked` if the target was asked by name, or its directory is new. `refused` if the server would not say. */
  target?: "asked" | "refused";
  /** Exact times were asked for. */
  times?: boolean;
  keepsTimes?: "yes" | "no" | "unknown";
  sameBytes?: boolean;
  renameRefused?: boolean;
  /** The URL of another source of this transfer that has the same target path. */
  rival?: string;
  /** The URL of another source directory that was renamed to a parent of `to`. Its entries were never listed. */
  occupant?: string;
  /** The target may confuse this name with an earlier one. It is `waiting` until that is written, and then `due`. */
  clash?: "waiting" | "due";
  /** The stat of a plain download has started its get (`started`), or is put off until the get is due (`later`). */
  download?: "started" | "later";
  /** An earlier task of a queued job has decided that it is to be copied. */
  isChosen?: boolean;
}

/** A copy of the pair, with more facts in `known`. */
export function withKnown<P extends Pair>(pair: P, known: Known): P {
  return { ...pair, known: { ...pair.known, ...known } };
}

/** A directory, as it was listed at both ends. */
export interface Directory {
  pair: SourcePair;
  /** The trail of its entries. */
  trail: Trail;
  source: Listing;
  /** Missing where the target has no such directory. */
  target?: Listing;
  /** Whether the pair's glob, if it has one, matches any entry. */
  hasMatch: boolean;
  /** Whether an entry passes the filters and the glob. */
  isSelected(entry: Pick<UrlInfo, "name" | "type">): boolean;
}

/** Something that only the target has. */
export interface Extra {
  to: string;
  path: string;
  type: UrlInfo["type"];
}

/** The work that is deferred until the copying is over. */
export interface Deferred {
  /** Entries whose names the target may confuse with another in their directory. */
  clashes: SourcePair[];
  extras: Extra[];
  /** Partials in the target. Those that remain after their files have arrived may be deleted. */
  orphans: Extra[];
  /** Entries that cannot be written until an extra of another type is deleted. */
  blocked: SourcePair[];
  /** The attributes to set on directories once nothing more changes in them. */
  attributes: { to: string; attributes: gate.KeptAttributes }[];
  /** The source directories of a move. One that `stays` is not removed, but is checked for missed entries. */
  emptied: { pair: SourcePair; stays: boolean }[];
}

/** The facts that the first steps of a transfer pass on to the last ones. */
export interface Findings {
  /** When a queued job was submitted. */
  startedAt?: number;
  /** The target's type at the start, which decides whether a source is copied into it or as it. */
  target?: UrlInfo["type"] | "missing";
  isSourceEmpty?: boolean;
  /** An earlier task of the same queued job has failed. */
  hasFailed?: boolean;
  /** The path of the marker that shows the copy to be unfinished. */
  marker?: string;
}

/** Joins an absolute directory path and a name. */
export function childPath(directory: string, name: string): string {
  return directory.endsWith("/") ? directory + name : `${directory}/${name}`;
}

/** The last segment of a path. */
export function nameIn(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** A path without its last segment. A root is its own parent, and the parent of a bare name is the empty path. */
export function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1).replace(/(?<=[^/])\/$/, "");
}
