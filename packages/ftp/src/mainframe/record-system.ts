import { UrlError, type UrlInfo } from "urlop/plugin";
import type { PluginConnection } from "../plugin/connection.ts";
import { type FtpListing, ignoreRefusal, listBy, withoutDots } from "../session/list.ts";

/** What CWD and LIST show of a path. One that is `unlisted` may still be a file. */
export type Finding = Omit<UrlInfo, "name"> | "unlisted" | "missing";

export const DIRECTORY: Finding = { type: "directory" };
const MINUTE_MS = 60_000;

/**
 * A mainframe's way of naming files that are made of records. Every path is a URL's. A method may change the working
 * directory, so a name that one gives holds only until the next is called. Each throws `InvalidUrl` for a name
 * that the server cannot have.
 */
export interface RecordSystem {
  /** What to say of a name that is not there, where the usual words would mislead. */
  readonly missingMessage?: string;
  /** The path of a short-lived neighbour of `path`, which is told apart by `word`. Nothing if there can be none. */
  beside(path: string, word: string): string | undefined;
  /** The argument for RETR, STOR or APPE. */
  nameToTransfer(path: string): Promise<string>;
  /** The argument for DELE. */
  nameToRemove(path: string): Promise<string>;
  /** The arguments for RNFR and RNTO. Nothing if no rename leads from the one path to the other. */
  namesToRename(from: string, to: string): Promise<[string, string] | undefined>;
  lookUp(path: string, expectsDirectory?: boolean): Promise<Finding>;
  list(path: string): Promise<FtpListing>;
  makeDirectory(path: string): Promise<void>;
  /** Removes a directory with all that is in it. */
  removeDirectory(path: string): Promise<void>;
  /** The one spelling that all paths to an entry share. A directory's lies below those of all that list it. */
  realPath(path: string, isDirectory: boolean): Promise<string>;
  /** What would be lost if a new file were renamed over this one, if anything. */
  lostByReplacing(path: string): Promise<string | undefined>;
}

/** The names in a path, with their ASCII letters in capitals, as both systems store them. */
export function segmentsOf(path: string): string[] {
  return path
    .replace(/[a-z]+/g, (letters) => letters.toUpperCase())
    .split("/")
    .filter(Boolean);
}

/** The path of `name` in the directory that holds `path`. */
export function sibling(path: string, name: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1) + name;
}

export function missing(message = "no such file or directory"): UrlError {
  return new UrlError("NotFound", message);
}

/**
 * Lists the working directory, without sizes, since none is a count of bytes. Every time is given as a coarse one, since
 * no MDTM tells its zone.
 */
export async function listRecords({ session }: PluginConnection, pattern?: string): Promise<FtpListing> {
  const listing = withoutDots(await listBy(session, "LIST", pattern));
  const entries = listing.entries.map(({ name, type, owner, modified, timePrecision = MINUTE_MS }) => ({
    name,
    type,
    owner,
    modified,
    timePrecision: modified && timePrecision,
  }));
  return { ...listing, entries };
}

/** The entries that match a pattern. There are none if the server refuses to list. */
export async function listMatches(connection: PluginConnection, pattern?: string): Promise<UrlInfo[]> {
  return (await listRecords(connection, pattern).catch(ignoreRefusal(connection.session)))?.entries ?? [];
}
