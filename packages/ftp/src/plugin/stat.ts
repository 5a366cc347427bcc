import { posix } from "node:path";
import { hasCode, ignoring, UrlError, type UrlInfo } from "@urlop/core";
import { parseFacts } from "../listing/mlsd.ts";
import { isVague, refusal } from "../refusal.ts";
import { type FtpReply, isDone } from "../reply.ts";
import { sizeIn, timeIn } from "../session/facts.ts";
import type { FtpListing } from "../session/list.ts";
import { listFully } from "../session/refine.ts";
import { SpareLine } from "../session/spare.ts";
import type { Link } from "./link.ts";

/** The parent of a URL's path. */
export function parentOf(path: string): string {
  return path.replace(/[^/]*$/, "").replace(/(?<=[^/])\/$/, "");
}

function missing(detail?: string): UrlError {
  return new UrlError("NotFound", "no such file or directory", { detail });
}

/** Enters a directory and lists it. */
export async function listAt(link: Link, path: string): Promise<FtpListing> {
  const spare = SpareLine.order(link.session);
  const refused = await link.enter(path);
  if (spare) await link.session.wait(spare.answered);
  if (refused) throw refused;
  return listFully(link.session);
}

/** Describes a path by the cheapest means that can be trusted. */
export async function stat(link: Link, path: string, followLinks: boolean): Promise<UrlInfo> {
  const name = posix.basename(path);
  if (name === "") return { name, type: "directory" };
  const facts = await factsOf(link, path);
  // ProFTPD gives a link the type of its target, but its own size and its own mode, 777.
  if (facts && facts.type !== "symlink" && facts.permissions !== 0o777) return { ...facts, name };

  if (followLinks) {
    const probed = await probe(link, path);
    // Without SIZE, only the listing has a size that a download can be checked against.
    const listed = probed?.type === "file" && probed.size === undefined ? await findInParent(link, path) : undefined;
    if (probed) return listed?.type === "file" ? listed : probed;
    const { isWellKnown, proven, lacks } = link.session.habits;
    // That SIZE found nothing counts only where it is known to work.
    if ((proven.has("SIZE") || (isWellKnown && !lacks.has("SIZE"))) && !facts) throw missing();
  }
  const listed = await findInParent(link, path);
  if (listed && !(followLinks && listed.type === "symlink")) return listed;
  // A server may hide a name from its listings, and still serve it.
  const hidden = followLinks ? undefined : ((await probe(link, path)) ?? facts);
  if (!hidden) throw missing();
  return { ...hidden, name };
}

async function factsOf(link: Link, path: string): Promise<UrlInfo | undefined> {
  const { session } = link;
  if (!session.options.mlsd || !session.offers("MLST")) return undefined;
  const spelt = await link.spell(path);
  const reply = await session.attempt("MLST", spelt);
  if (!reply) return undefined;
  if (isDone(reply)) return parseFacts(reply.text.split("\n")[1]?.replace(/^ /, "") ?? "");
  const error = refusal(reply, "MLST", spelt);
  if (hasCode(error, "NotFound") || (isVague(error) && session.habits.make === "pure-ftpd"))
    throw missing(error.detail);
  return undefined;
}

/** Tells a directory by CWD and a file by SIZE or MDTM, all of which follow links. */
export async function probe(link: Link, path: string): Promise<UrlInfo | undefined> {
  const { session } = link;
  const name = posix.basename(path);
  const spelt = await link.spell(path);
  const askOfFile = async (): Promise<(FtpReply | undefined)[]> => {
    await session.useType("binary");
    return session.attemptAll([
      ["SIZE", spelt],
      ["MDTM", spelt],
    ]);
  };
  // CWD decides, since some servers give a size for a directory too.
  const [refused, early] = await Promise.all([
    link.enter(path),
    session.pipelines && spelt.startsWith("/") && askOfFile(),
  ]);
  if (!refused) return { name, type: "directory" };
  if (refused.temporary && !isVague(refused)) throw refused;
  const [size, time] = early || (await askOfFile());
  const info: UrlInfo = { name, type: "file", size: sizeIn(size), modified: timeIn(time) };
  if (info.size !== undefined || info.modified !== undefined) return info;
  const error = size && !isDone(size) ? refusal(size, "SIZE", spelt) : undefined;
  if (error?.temporary && !isVague(error)) throw error;
  // A refusal of SIZE itself says nothing of the file.
  if (hasCode(error, "PermissionDenied") && hasCode(refused, "PermissionDenied")) throw error;
  if (hasCode(error, "PermissionDenied")) return findInParent(link, path);
  return undefined;
}

/** The entry in the parent's listing, with an exact time. It gives none where the parent cannot be listed. */
export async function findInParent(link: Link, path: string): Promise<UrlInfo | undefined> {
  const listing = await listAt(link, parentOf(path)).catch((error: unknown) =>
    isVague(error) ? undefined : ignoring("NotFound", "PermissionDenied")(error),
  );
  const found = listing?.entries.find(({ name }) => name === posix.basename(path));
  if (!found) return undefined;
  const { sizeIsEstimate, ...info } = found;
  const spelt = await link.spell(path);
  if (sizeIsEstimate) info.size = sizeIn(await link.session.attempt("SIZE", spelt));
  const exact =
    info.type === "file" && info.timePrecision ? timeIn(await link.session.attempt("MDTM", spelt)) : undefined;
  return exact ? { ...info, modified: exact, timePrecision: undefined } : info;
}
