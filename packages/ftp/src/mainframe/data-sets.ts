import { posix } from "node:path";
import { UrlError, type UrlInfo } from "urlop/plugin";
import type { PluginConnection } from "../plugin/connection.ts";
import { refusal } from "../refusal.ts";
import { isSuccess } from "../reply.ts";
import { type FtpListing, ignoreRefusal, isListingRefusal, listNames } from "../session/list.ts";
import { type DataSetName, parseDataSetName } from "./data-set-name.ts";
import {
  DIRECTORY,
  type Finding,
  listMatches,
  listRecords,
  missing,
  type RecordSystem,
  sibling,
} from "./record-system.ts";

/** The data sets of z/OS. A partitioned one is a directory, and so is a prefix that is written as one. */
export class DataSets implements RecordSystem {
  readonly missingMessage = "no such data set or member; a prefix is written with a dot or a slash at its end";
  readonly #connection: PluginConnection;
  /** The login's prefix with its dot, or the partitioned data set that it starts in. */
  readonly #home: string;

  constructor(connection: PluginConnection, home: string) {
    this.#connection = connection;
    this.#home = home;
  }

  beside(path: string, word: string): string | undefined {
    const { argument, generation, isPrefix } = this.#parse(path);
    if (generation || isPrefix) return undefined;
    // The first qualifier decides who may make a data set, so it stays.
    const longer = argument.replace(/^('[^.(]+)'$/, "$1.X'");
    return sibling(path, longer.replace(/[^.(')]+(?=\)?'?$)/, word));
  }

  async nameToTransfer(path: string): Promise<string> {
    const name = this.#parse(path);
    if (name.isPrefix || name.argument === "") throw new UrlError("Failed", "is a directory");
    await this.#enterParent(name);
    return name.argument;
  }

  nameToRemove(path: string): Promise<string> {
    return this.nameToTransfer(path);
  }

  async namesToRename(from: string, to: string): Promise<[string, string] | undefined> {
    const [source, target] = [await this.#resolve(from), await this.#resolve(to)];
    if ([source, target].some(({ isPrefix, generation }) => isPrefix || generation)) return undefined;
    // A member can be renamed only within its data set.
    if ((source.member || target.member) && !(source.member && target.member && source.full === target.full))
      return undefined;
    return source.parent === target.parent ? [source.argument, target.argument] : [quoted(source), quoted(target)];
  }

  async lookUp(path: string, expectsDirectory = false): Promise<Finding> {
    const { full, member, generation, isPrefix, argument } = await this.#resolve(path);
    if (argument === "") return DIRECTORY;
    if (generation) return generation.startsWith("+") ? "missing" : "unlisted";
    // CWD takes any name for a prefix, so only the words of its reply prove anything.
    const kind = await this.#enter(isPrefix ? `${full}.` : full).catch(ignoreRefusal(this.#connection.session));
    if (member) return kind === "partitioned" ? this.#findListed(member, full) : "unlisted";
    if (kind === "partitioned") return DIRECTORY;
    // A bare name may be meant for a new data set, although others such as NAME.OLD have it as their prefix.
    if (kind && (isPrefix || expectsDirectory)) {
      const listing = await this.#listEntered(kind, full).catch(ignoreRefusal(this.#connection.session));
      if (!listing || listing.incomplete || listing.entries.length > 0) return DIRECTORY;
    }
    if (isPrefix) return "missing";
    const prefix = full.slice(0, full.lastIndexOf(".") + 1);
    const isEntered = prefix && (await this.#enter(prefix).catch(ignoreRefusal(this.#connection.session)));
    return this.#findListed(isEntered ? full.slice(prefix.length) : `'${full}'`, full);
  }

  async list(path: string): Promise<FtpListing> {
    const { full, member, generation, isPrefix, argument } = await this.#resolve(path);
    if (member || generation) throw missing("not a directory");
    const kind = await (argument === "" ? this.#goHome() : this.#enter(isPrefix ? `${full}.` : full));
    const listing = await this.#listEntered(kind, full);
    for (const entry of listing.entries) {
      if (entry.name.startsWith(`'${full}.`)) entry.name = entry.name.slice(full.length + 2).replace(/'$/, "");
    }
    if (listing.entries.length > 0 || listing.incomplete || kind === "partitioned" || argument === "") return listing;
    const found = await this.lookUp(path);
    if (typeof found === "string") throw missing();
    if (found.type !== "directory") throw missing("not a directory");
    return listing;
  }

  async makeDirectory(path: string): Promise<void> {
    const { full, member, generation, isPrefix } = await this.#resolve(path);
    if (member || generation) throw new UrlError("Unsupported", "a partitioned data set holds no directories");
    // A prefix needs no making: it is there once a data set has it.
    if (isPrefix) return;
    await this.#enter(full);
    if ((await listMatches(this.#connection)).length > 0)
      throw new UrlError("AlreadyExists", "data sets have this name as their prefix; end it with a dot to add to them");
    await this.#connection.session.require("MKD", await this.nameToTransfer(path));
  }

  async removeDirectory(path: string): Promise<void> {
    const { full, isPrefix } = this.#parse(path);
    if (isPrefix || (await this.#enter(full)) !== "partitioned") return;
    await this.#connection.goHome();
    await this.#connection.session.require("RMD", await this.nameToRemove(path));
  }

  async realPath(path: string, isDirectory: boolean): Promise<string> {
    const name = await this.#resolve(path);
    if (name.generation) throw new UrlError("Unsupported", "a generation's name cannot be resolved");
    if (!isDirectory) return name.member ? `/'${name.full}'/${name.member}` : `/'${name.full}'`;
    const [first, ...rest] = name.full.split(".");
    return first ? posix.join(`/'${first}.'`, ...rest) : "/";
  }

  async lostByReplacing(path: string): Promise<string | undefined> {
    // A member has the record format of its data set.
    return (await this.#resolve(path)).member ? undefined : "the data set's record format and space";
  }

  #parse(path: string): DataSetName {
    return parseDataSetName(path, this.#home);
  }

  /** Enters a path's parent, which shows whether its last name is a member's. */
  async #resolve(path: string): Promise<DataSetName> {
    const name = this.#parse(path);
    if ((await this.#enterParent(name)) !== "partitioned") return name;
    if (/[.(]/.test(name.argument))
      throw new UrlError("InvalidUrl", `z/OS does not allow a member named ${name.argument}: it can have no dot`);
    return { ...name, full: name.parent, member: name.argument };
  }

  async #enterParent({ parent, argument }: DataSetName): Promise<Kind> {
    if (argument === "" || argument.startsWith("'")) return "prefix";
    return parent === this.#home ? this.#goHome() : this.#enter(parent);
  }

  async #goHome(): Promise<Kind> {
    await this.#connection.goHome();
    return /[^.]$/.test(this.#home) ? "partitioned" : "prefix";
  }

  async #enter(full: string): Promise<Kind> {
    const reply = await this.#connection.changeDirectory(`'${full}'`);
    if (!isSuccess(reply)) throw refusal(reply, "CWD", full);
    return /partitioned data ?set/i.test(reply.text) ? "partitioned" : "prefix";
  }

  /** Lists what has just been entered. Where LIST is refused, CWD tells which of NLST's names are partitioned. */
  async #listEntered(kind: Kind, full: string): Promise<FtpListing> {
    const { session } = this.#connection;
    return listRecords(this.#connection).catch(async (error: unknown) => {
      const names = isListingRefusal(session, error) && (await listNames(session).catch(ignoreRefusal(session)));
      if (!names) throw error;
      const entries: UrlInfo[] = [];
      for (const name of names) {
        const isPartitioned = kind === "prefix" && (await this.#enter(`${full}.${name}`)) === "partitioned";
        entries.push({ name, type: isPartitioned ? "directory" : "file" });
      }
      return { entries, format: "list", notUnderstood: [] };
    });
  }

  async #findListed(pattern: string, full: string): Promise<Finding> {
    const spellings = [pattern, `'${full}'`, ...(pattern.startsWith("'") ? [full] : [])];
    const entries = (await listMatches(this.#connection, pattern)).filter(({ name }) => spellings.includes(name));
    // In directory mode, a name is listed twice if it is also a prefix.
    return entries.find(({ type }) => type !== "directory") ?? entries[0] ?? "unlisted";
  }
}

type Kind = "partitioned" | "prefix";

function quoted({ full, member }: DataSetName): string {
  return member ? `'${full}(${member})'` : `'${full}'`;
}
