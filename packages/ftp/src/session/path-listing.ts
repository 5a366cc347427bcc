// Lists a directory by its path, for a server that lets no one change directory.
import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { type FtpListing, ignoreRefusal, listBy, listByMlsd, withoutDots } from "./list.ts";
import type { Session } from "./session.ts";
import { shiftToUtc } from "./time-zone.ts";

/** LIST takes its argument for a pattern or an option, and some servers split it at spaces. */
const NOT_LITERAL = /[*?[\]{}\\\s]|^[-~]/;

/** The listing of `directory`, or `undefined` if the server gives none that is surely that directory's. */
export async function listByPath(session: Session, directory: string): Promise<FtpListing | undefined> {
  if (session.mayUseMlsd) {
    const listing = await listByMlsd(session, directory).catch(ignoreRefusal(session));
    if (listing && !listing.lacksFacts && (await heedsPath(session, "MLSD", directory))) return withoutDots(listing);
  }
  if (NOT_LITERAL.test(directory)) return undefined;
  const prefix = directory.replace(/\/?$/, "/");
  const argument = session.profile.isWellKnown ? `-a ${prefix}` : prefix;
  const listing = await listBy(session, "LIST", argument).catch(ignoreRefusal(session));
  // LIST gives nothing for a path that is missing or denied, and for a file it gives that file.
  const [first, second] = listing?.entries ?? [];
  if (!listing || !first || (!second && posix.basename(first.name) === posix.basename(directory))) return undefined;
  if (!(await heedsPath(session, "LIST", directory))) return undefined;
  await shiftToUtc(session, listing.entries, prefix);
  return withoutDots(listing);
}

/** Some servers list the working directory whatever the argument, which a name that does not exist shows. */
async function heedsPath(session: Session, verb: string, directory: string): Promise<boolean> {
  const { isWellKnown, confirmed } = session.profile;
  if (isWellKnown || confirmed.has(`${verb} path`)) return true;
  const listing = await listBy(session, verb, posix.join(directory, randomUUID())).catch(ignoreRefusal(session));
  if (listing && (verb === "MLSD" || listing.entries.length > 0)) return false;
  confirmed.add(`${verb} path`);
  return true;
}
