import { amendError, hasCode, UrlError, type UrlInfo } from "urlop/plugin";
import {
  type FtpListing,
  ignoreRefusal,
  isListingRefusal,
  listBy,
  listByMlsd,
  listNames,
  listText,
  listWithDotfiles,
  withoutDots,
} from "./list.ts";
import { listByNames } from "./names-listing.ts";
import type { Session } from "./session.ts";
import { shiftToUtc } from "./time-zone.ts";

type Verb = "MLSD" | "LIST" | "NLST";
/** The commands that were refused for one directory, in the order in which they were tried. */
type Refusals = Map<Verb, UrlError>;

/**
 * Lists the working directory, by MLSD, LIST or NLST, whichever works first, and sends further commands for what the
 * listing leaves out. It sends no path, since servers expand patterns in one and split it at spaces. With
 * `isSearch` the caller looks for one name, and asks for it by SIZE too.
 */
export async function listFully(session: Session, { isSearch = false } = {}): Promise<FtpListing> {
  const { profile } = session;
  const refusals: Refusals = new Map();
  const attempt = (verb: Verb, list: (session: Session) => Promise<FtpListing>): Promise<FtpListing | undefined> =>
    list(session).catch((error: unknown) => {
      if (!isListingRefusal(session, error)) throw error;
      // The command has worked before, so the fault is this directory's.
      if (profile.confirmed.has(verb) && verb !== "NLST" && error.code !== "Unsupported") throw asDenial(error);
      refusals.set(verb, error);
      return undefined;
    });
  const adopt = (verb: Verb, listing: FtpListing): FtpListing => {
    if (verb === "MLSD" || listing.entries.length > 0) profile.confirmed.add(verb);
    for (const refused of refusals.keys()) if (refused !== "NLST") profile.unsupported.add(refused);
    profile.unsupported.delete(verb);
    return withoutDots(listing);
  };

  const triesMlsd = session.listsByMlsd;
  const machine = triesMlsd ? await attempt("MLSD", listByMlsd) : undefined;
  if (machine && !machine.lacksFacts) return adopt("MLSD", await withLinkTargets(session, machine));

  const skipsList = profile.unsupported.has("LIST") && profile.confirmed.has("NLST");
  const long = skipsList ? undefined : await attempt("LIST", listWithDotfiles);
  if (long?.entries.length) {
    if (triesMlsd) profile.unsupported.add("MLSD");
    await resolvePadding(session, long.entries);
    await shiftToUtc(session, long.entries);
    return adopt("LIST", long);
  }

  const isUnreadable = Boolean(long?.notUnderstood.length);
  const needsNames = !long || isUnreadable || mayHideDenial(session, long, isSearch);
  const named = needsNames ? await attempt("NLST", listByNames) : undefined;
  if (long && isUnreadable && (!named?.entries.length || named.incomplete)) return long;
  if (named && (named.entries.length > 0 || named.incomplete)) return adopt("NLST", named);
  if (machine) return withoutDots(machine);

  const empty = long && !(profile.software === "proftpd" && refusals.has("NLST")) ? long : named;
  if (empty) {
    refusals.delete("NLST");
    const verb = empty === long ? "LIST" : "NLST";
    await assertReadable(session, verb, refusals);
    return adopt(verb, empty);
  }

  // MLSD may only have been slow, or not have been tried for want of FEAT.
  const { unanswered } = profile;
  const isMlsdLeft =
    (unanswered.insistsOn("LIST") && unanswered.insistOn("MLSD")) || (session.mayUseMlsd && !triesMlsd);
  const last = isMlsdLeft ? await attempt("MLSD", listByMlsd) : undefined;
  if (last) return withoutDots(last);
  throw refusedByAll(session, refusals);
}

/** ProFTPD answers a LIST that it denies with an empty listing, and an unknown server may do the same. */
function mayHideDenial({ profile }: Session, { wasUnannounced }: FtpListing, isSearch: boolean): boolean {
  if (profile.software !== undefined) return profile.software === "proftpd";
  if (isSearch && !profile.unsupported.has("SIZE")) return false;
  return !wasUnannounced && !profile.confirmed.has("LIST");
}

/**
 * Throws if a directory that lists as empty by `verb` may be one that cannot be read. The directory above shows whether
 * the commands that were refused are refused everywhere.
 */
async function assertReadable(session: Session, verb: Verb, refusals: Refusals): Promise<void> {
  const listsAbove = async (by: Verb): Promise<boolean> => {
    const listing = await listBy(session, by, "..").catch(ignoreRefusal(session));
    return listing !== undefined && listing.entries.length + listing.notUnderstood.length > 0;
  };
  if (session.profile.software === "proftpd" && (await showsDotAbove(session, verb)))
    throw new UrlError("PermissionDenied", "the server could not read the directory", { detail: `nothing to ${verb}` });
  for (const [refused, error] of refusals) {
    if (error.code === "Unsupported") continue;
    // Many servers offer MLSD and cannot do it, so there a refusal that gives no reason needs no further proof.
    const needsProof = refused !== "MLSD" || error.code === "PermissionDenied";
    const isOwnFault = (await listsAbove(refused)) || (needsProof && !(await listsAbove(verb)));
    if (isOwnFault) throw asDenial(error);
  }
}

/** ProFTPD lists a directory that it cannot read as empty. One that it can read has `.`, unless it hides dot names. */
async function showsDotAbove(session: Session, verb: Verb): Promise<boolean> {
  const isDot = (line: string): boolean => /(^|[ /])\.\r?$/.test(line);
  const text = verb === "LIST" ? await listText(session, "-a ..").catch(ignoreRefusal(session)) : undefined;
  if (text) return text.split("\n").some(isDot);
  return (await listNames(session, "-a ..").catch(ignoreRefusal(session)))?.some(isDot) === true;
}

function refusedByAll({ profile }: Session, refusals: Refusals): UrlError {
  const errors = [...refusals.values()];
  const error = asDenial(errors.find(({ code }) => code !== "Unsupported") ?? (errors[0] as UrlError));
  // A server may forbid listing with a 4xx, which retries would never get past.
  const hasListed = ["MLSD", "LIST", "NLST"].some((verb) => profile.confirmed.has(verb));
  return error.temporary && !hasListed && profile.countDenial("listing") ? denied(error) : error;
}

/** The session is in the directory, so whatever the refusal says, it is not missing. */
function asDenial(error: UrlError): UrlError {
  if (error.temporary) return amendError(error, { message: "the server will not list it now" });
  return hasCode(error, "NotFound", "Failed") ? denied(error) : error;
}

function denied(error: UrlError): UrlError {
  return amendError(error, { code: "PermissionDenied", message: "the server will not list it", temporary: false });
}

/** ProFTPD and Pure-FTPd give a link's target only in LIST. */
async function withLinkTargets(session: Session, listing: FtpListing): Promise<FtpListing> {
  const links = listing.entries.filter(({ type, linkTarget }) => type === "symlink" && linkTarget === undefined);
  if (links.length === 0) return listing;
  const long = await listWithDotfiles(session).catch(ignoreRefusal(session));
  const targets = new Map(long?.entries.map(({ name, linkTarget }) => [name, linkTarget]));
  for (const link of links) link.linkTarget = targets.get(link.name);
  return listing;
}

/** A space before a name in LIST may be the name's own or the server's padding. NLST has no padding. */
async function resolvePadding(session: Session, entries: UrlInfo[]): Promise<void> {
  const doubtful = entries.filter(({ name }) => name !== name.trim() && name.trim() !== "");
  if (session.options.trimNames) for (const entry of doubtful) entry.name = entry.name.trim();
  if (session.options.trimNames || session.profile.isWellKnown || doubtful.length === 0) return;
  const names = new Set(await listNames(session).catch(ignoreRefusal(session)));
  for (const entry of doubtful) {
    const { name } = entry;
    entry.name =
      [name, name.slice(1), name.trimStart(), name.trimEnd(), name.trim()].find((form) => names.has(form)) ?? name;
  }
}
