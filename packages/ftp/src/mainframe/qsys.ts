import { posix } from "node:path";
import { amendError, UrlError } from "urlop/plugin";
import type { PluginConnection } from "../plugin/connection.ts";
import { isVague, refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import type { FtpListing } from "../session/list.ts";
import { ownEntries } from "./members.ts";
import { loginLibrary, useNameFormat } from "./name-format.ts";
import {
  DIRECTORY,
  type Finding,
  listMatches,
  listRecords,
  missing,
  type RecordSystem,
  segmentsOf,
  sibling,
} from "./record-system.ts";

/** The name of an object or a member. */
export const OBJECT_NAME = String.raw`[A-Z@#$\u00a0-\u00ff][\w@#$\u00a0-\u00ff.]{0,9}`;
const OBJECT = String.raw`/${OBJECT_NAME}\.(?!MBR)[A-Z]{2,8}`;
const PATH = new RegExp(
  String.raw`^/QSYS\.LIB(?:/${OBJECT_NAME}\.LIB)?(?:/${OBJECT_NAME}\.FILE/${OBJECT_NAME}\.MBR|${OBJECT})?$`,
);

/** What a new member or object would lack of the one that it replaced. */
export const MEMBER_ATTRIBUTES = "its type, its text and the logical files over it";

/** A URL's path from the server's root, if it lies in /QSYS.LIB and is written in name format 1. */
export function qsysPath(connection: PluginConnection, path: string): string | undefined {
  const library = loginLibrary(connection);
  let segments = segmentsOf(path);
  const [first = ""] = segments;
  if (!path.startsWith("//") && first !== "QSYS.LIB") {
    if (library === undefined) segments = [...segmentsOf(connection.home ?? ""), ...segments];
    else if (first.endsWith(".LIB")) segments = ["QSYS.LIB", ...segments];
    else if (/\.(?:FILE|SAVF)$/.test(first)) segments = ["QSYS.LIB", `${library}.LIB`, ...segments];
    else if (/\.(?:FILE|SAVF)$/.test(segments[1] ?? "")) segments = ["QSYS.LIB", `${first}.LIB`, ...segments.slice(1)];
  }
  return segments[0] === "QSYS.LIB" ? `/${segments.join("/")}` : undefined;
}

export function cannotRemoveLibrary(): UrlError {
  return new UrlError("Unsupported", "a library is not removed, since it may hold objects that are not listed");
}

/** The libraries of IBM i, in name format 1. A library and a database file are directories, and a member is a file. */
export class Qsys implements RecordSystem {
  readonly #connection: PluginConnection;

  constructor(connection: PluginConnection) {
    this.#connection = connection;
  }

  beside(path: string, word: string): string | undefined {
    // A file that STOR makes is given a member of the same name, which a rename would leave as it is.
    const suffix = /\.(?:MBR|SAVF)$/.exec(this.#absolute(path))?.[0];
    return suffix && sibling(path, word + suffix);
  }

  async nameToTransfer(path: string): Promise<string> {
    await useNameFormat(this.#connection, 1);
    return this.#absolute(path);
  }

  nameToRemove(path: string): Promise<string> {
    return this.nameToTransfer(path);
  }

  async namesToRename(from: string, to: string): Promise<[string, string] | undefined> {
    const [source, target] = [await this.nameToTransfer(from), await this.nameToTransfer(to)];
    const isAlike = posix.dirname(source) === posix.dirname(target) && posix.extname(source) === posix.extname(target);
    return isAlike ? [source, target] : undefined;
  }

  async lookUp(path: string): Promise<Finding> {
    const absolute = this.#absolute(path);
    const isContainer = /\.(?:LIB|FILE)$/.test(absolute);
    if (isContainer && !(await this.#enter(absolute))) return DIRECTORY;
    const [parent, name] = [posix.dirname(absolute), posix.basename(absolute)];
    const listed = (await this.#enter(parent)) ? [] : await listMatches(this.#connection, name);
    const entry = ownEntries(listed, posix.basename(parent)).find((each) => each.name === name);
    // RETR of a database file gives one member, which does not make it a file to be removed.
    return entry ?? (isContainer ? "missing" : "unlisted");
  }

  async list(path: string): Promise<FtpListing> {
    const absolute = this.#absolute(path);
    const refused = await this.#enter(absolute);
    if (refused) throw isVague(refused) ? missing() : refused;
    const listing = await listRecords(this.#connection);
    const name = posix.basename(absolute);
    const entries = ownEntries(listing.entries, name).filter((entry) => entry.name !== name);
    // A database file with no members is listed as a save file is.
    for (const entry of entries) {
      const isDoubtful = entry.type === "file" && /^[^/]+\.FILE$/.test(entry.name);
      if (isDoubtful && !(await this.#enter(`${absolute}/${entry.name}`))) entry.type = "directory";
    }
    return { ...listing, entries };
  }

  async makeDirectory(path: string): Promise<void> {
    const absolute = await this.nameToTransfer(path);
    const reply = await this.#connection.session.send("MKD", absolute);
    if (isSuccess(reply)) return;
    const error = refusal(reply, "MKD", absolute);
    const message = "the server makes no empty database file; create it there first, as with CRTSRCPF or CRTPF";
    throw absolute.endsWith(".FILE") ? amendError(error, { code: "PermissionDenied", message }) : error;
  }

  async removeDirectory(path: string): Promise<void> {
    const absolute = await this.nameToRemove(path);
    if (!absolute.endsWith(".FILE")) throw cannotRemoveLibrary();
    await this.#connection.goHome();
    await this.#connection.session.require("DELE", absolute);
  }

  async realPath(path: string): Promise<string> {
    return `/${this.#absolute(path)}`;
  }

  async lostByReplacing(): Promise<string> {
    return MEMBER_ATTRIBUTES;
  }

  #absolute(path: string): string {
    const absolute = qsysPath(this.#connection, path) ?? "";
    if (PATH.test(absolute)) return absolute;
    throw new UrlError(
      "InvalidUrl",
      "IBM i does not allow this name: a member is /QSYS.LIB/LIBRARY.LIB/FILE.FILE/MEMBER.MBR, with 1 to 10 characters before each suffix",
    );
  }

  /** Gives the error if the server refuses. */
  async #enter(absolute: string): Promise<UrlError | undefined> {
    await useNameFormat(this.#connection, 1);
    const reply = await this.#connection.changeDirectory(absolute);
    return isSuccess(reply) ? undefined : refusal(reply, "CWD", absolute);
  }
}
