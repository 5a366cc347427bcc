import { UrlError, type UrlInfo } from "urlop/plugin";
import type { PluginConnection } from "../plugin/connection.ts";
import { isVague, refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import type { FtpListing } from "../session/list.ts";
import { ownEntries } from "./members.ts";
import { useNameFormat } from "./name-format.ts";
import { cannotRemoveLibrary, MEMBER_ATTRIBUTES, OBJECT_NAME } from "./qsys.ts";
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

const UNDOTTED = OBJECT_NAME.replace(".]", "]");
const PATH = new RegExp(
  String.raw`^(?:(?<library>${OBJECT_NAME})/)?(?<file>${UNDOTTED})(?:\.(?<member>${UNDOTTED}))?$`,
);

interface Name {
  library: string;
  file: string;
  /** Without it, the name is that of a save file, or stands for the member that is named as its file. */
  member?: string;
}

/** The libraries of IBM i, in name format 0. A library is a directory, whose files are named FILE.MEMBER. */
export class Libraries implements RecordSystem {
  readonly #connection: PluginConnection;
  /** The library that the login starts in. */
  readonly #home: string;

  constructor(connection: PluginConnection, home: string) {
    this.#connection = connection;
    this.#home = home;
  }

  beside(path: string, word: string): string {
    return sibling(path, `${this.#parse(path).file}.${word}`);
  }

  async nameToTransfer(path: string): Promise<string> {
    const { library, file, member } = this.#parse(path);
    const refused = await this.#enter(library);
    if (refused) throw refused;
    return member ? `${file}.${member}` : file;
  }

  /** To DELE and RNFR, a name with no member is the file with all its members. */
  async nameToRemove(path: string): Promise<string> {
    const name = await this.nameToTransfer(path);
    if (name.includes(".")) return name;
    const entries = ownNames(await listMatches(this.#connection));
    return entries.some((entry) => entry.name === name) ? name : `${name}.${name}`;
  }

  async namesToRename(from: string, to: string): Promise<[string, string] | undefined> {
    const [source, target] = [this.#parse(from), this.#parse(to)];
    if (source.library !== target.library || source.file !== target.file) return undefined;
    return [await this.nameToRemove(from), `${target.file}.${target.member ?? target.file}`];
  }

  async lookUp(path: string, expectsDirectory = false): Promise<Finding> {
    if (path === "/") return DIRECTORY;
    const { library, file, member } = this.#parse(path);
    const isLibrary = async (): Promise<boolean> => !member && !isNested(path) && !(await this.#enter(file));
    if (expectsDirectory && (await isLibrary())) return DIRECTORY;
    // LIST takes a bare name for a library's.
    const listed = (await this.#enter(library)) ? [] : await listMatches(this.#connection, member && `${file}.*`);
    const spellings = member ? [`${file}.${member}`] : [file, `${file}.${file}`];
    const entry = ownNames(listed).find(({ name }) => spellings.includes(name));
    if (entry?.type === "file") return entry;
    return (await isLibrary()) ? DIRECTORY : (entry ?? "unlisted");
  }

  async list(path: string): Promise<FtpListing> {
    if (isNested(path)) throw missing("not a directory");
    if (path !== "/") this.#parse(path);
    const refused = await this.#enter(segmentsOf(path)[0] ?? this.#home);
    if (refused) throw refused;
    const listing = await listRecords(this.#connection);
    return { ...listing, entries: ownNames(listing.entries) };
  }

  async makeDirectory(path: string): Promise<void> {
    const { file, member } = this.#parse(path);
    if (member || isNested(path)) throw new UrlError("Unsupported", "a library holds no directories in name format 0");
    await useNameFormat(this.#connection, 0);
    await this.#connection.session.require("MKD", file);
  }

  async removeDirectory(): Promise<void> {
    throw cannotRemoveLibrary();
  }

  async realPath(path: string, isDirectory: boolean): Promise<string> {
    if (isDirectory) return `//QSYS.LIB/${segmentsOf(path)[0] ?? this.#home}.LIB`;
    return `/${this.#parse(path).library}/${await this.nameToRemove(path)}`;
  }

  async lostByReplacing(): Promise<string> {
    return MEMBER_ATTRIBUTES;
  }

  #parse(path: string): Name {
    const parts = PATH.exec(segmentsOf(path).join("/"))?.groups;
    if (parts?.file) return { library: parts.library ?? this.#home, file: parts.file, member: parts.member };
    throw new UrlError(
      "InvalidUrl",
      "IBM i does not allow this name: a member is LIBRARY/FILE.MEMBER, with 1 to 10 characters in each; a path from the root starts with //",
    );
  }

  /** Gives the error if the server refuses. */
  async #enter(library: string): Promise<UrlError | undefined> {
    await useNameFormat(this.#connection, 0);
    if (library === this.#home) return void (await this.#connection.goHome());
    const reply = await this.#connection.changeDirectory(library);
    if (isSuccess(reply)) return undefined;
    const error = refusal(reply, "CWD", library);
    return isVague(error) ? missing() : error;
  }
}

function isNested(path: string): boolean {
  return segmentsOf(path).length > 1;
}

/** Takes the library off each name, and leaves out the files that their members stand for. */
function ownNames(entries: UrlInfo[]): UrlInfo[] {
  return ownEntries(entries, "")
    .map((entry) => ({ ...entry, name: entry.name.replace(/^[^/.]+\//, "") }))
    .filter(({ name, type }) => type !== "directory" || name.includes("."));
}
