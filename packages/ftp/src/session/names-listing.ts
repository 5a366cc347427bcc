// Lists a directory from NLST's bare names, for a server whose other listings are missing, refused or unreadable.
import { posix } from "node:path";
import { hasCode, UrlError, type UrlInfo } from "urlop/plugin";
import { isDenial, refusal } from "../refusal.ts";
import { type FtpReply, isSuccess } from "../reply.ts";
import { directoryIn, modifiedIn, sizeIn } from "./attributes.ts";
import { type FtpListing, ignoreRefusal, listNames } from "./list.ts";
import type { Session } from "./session.ts";

/** Lists the working directory by NLST, and asks for each name's type, size and time with CWD, SIZE and MDTM. */
export async function listByNames(session: Session): Promise<FtpListing> {
  const names = await namesWithDotfiles(session);
  const listing: FtpListing = { entries: [], format: "list", notUnderstood: [] };
  if (names.length === 0) return listing;
  const reply = await session.sendOptional("PWD");
  const directory = reply && isSuccess(reply) ? directoryIn(reply) : undefined;
  // A directory is told by entering it, which takes a sure way back: after a link, CDUP would lead elsewhere.
  const here = directory !== undefined && isSuccess(await session.send("CWD", directory)) ? directory : undefined;
  await session.useType("binary");

  const unknown: string[] = [];
  for (const name of new Set(names.map((line) => nameIn(line, directory)))) {
    const entry = /[\r\0/]/.test(name) ? undefined : await describe(session, name, here);
    if (entry) listing.entries.push(entry);
    if (!entry || entry.type === "other") unknown.push(name);
  }
  if (unknown.length > 0) {
    const which =
      JSON.stringify(unknown[0]?.slice(0, 1000)) + (unknown.length > 1 ? ` and ${unknown.length - 1} more` : "");
    const message = `the listing is incomplete: the server gives only names, and will not describe ${which}`;
    listing.incomplete = new UrlError("PermissionDenied", message);
  }
  return listing;
}

/** Some servers take `-a` for a name. A `.` among the names shows that this one did not. */
async function namesWithDotfiles(session: Session): Promise<string[]> {
  const { unsupported } = session.profile;
  const all = unsupported.has("NLST -a") ? undefined : await listNames(session, "-a").catch(ignoreRefusal(session));
  if (all?.includes(".")) return all;
  const plain = await listNames(session);
  const shown = new Set(all);
  const isSuperset = all !== undefined && !shown.has("-a") && plain.every((name) => shown.has(name));
  if (isSuperset && (plain.length > 0 || all.every((name) => name.startsWith(".")))) return all;
  unsupported.add("NLST -a");
  return plain;
}

/** Servers put `./` or the directory before a name, and some a slash after a directory's. */
function nameIn(line: string, directory: string | undefined): string {
  const prefix = [`${directory?.replace(/\/$/, "")}/`, "./"].find((each) => line.startsWith(each)) ?? "";
  return line.slice(prefix.length).replace(/(?<=.)\/$/, "") || ".";
}

/** An entry whose type the server will not tell is `other`. */
async function describe(session: Session, name: string, here: string | undefined): Promise<UrlInfo> {
  if (name === "." || name === "..") return { name, type: "directory" };
  // A whole path cannot be taken for an option, a home directory or a time to set.
  const path = here?.startsWith("/") ? posix.join(here, name) : name;
  // CWD decides, since some servers give a size for a directory too.
  const entered = here === undefined ? undefined : await session.send("CWD", path);
  if (here !== undefined && entered && isSuccess(entered)) {
    const reached = directoryIn(await session.require("PWD")) ?? "";
    await session.require("CWD", here);
    const isLink =
      path === name ? !reached.toLowerCase().includes(name.toLowerCase()) : posix.resolve(reached) !== path;
    return isLink ? { name, type: "symlink", linkTarget: reached } : { name, type: "directory" };
  }
  const [size, time] = await session.sendAllOptional([
    ["SIZE", path],
    ["MDTM", path],
  ]);
  const file: UrlInfo = { name, type: "file", size: sizeIn(size), modified: modifiedIn(session, time) };
  if (file.size !== undefined) return file;
  // MDTM may answer for a directory, so without a size only CWD can show that this is none.
  const refused = entered && refusal(entered, "CWD", path);
  const isNoDirectory = refused && !refused.temporary && !hasCode(refused, "PermissionDenied", "Unsupported");
  // If the server has SIZE or MDTM and both fail, this may be a directory that cannot be entered.
  const hasFailed = (verb: string, reply: FtpReply | undefined): boolean =>
    reply !== undefined && (session.profile.confirmed.has(verb) || !isDenial(reply, path));
  const isDoubtful = !file.modified && (hasFailed("SIZE", size) || hasFailed("MDTM", time));
  return isNoDirectory && !isDoubtful ? file : { name, type: "other" };
}
