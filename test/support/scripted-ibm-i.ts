import { posix } from "node:path";
import { type Script, type ScriptedSession, startScriptedFtp } from "./scripted-ftp.ts";
import { overriding, receiveRecords } from "./scripted-zos.ts";

const NAME = "[A-Z@#$][A-Z0-9@#$_]{0,9}";
const FORMAT_0 = new RegExp(`^(?:(${NAME})/)?(${NAME})(?:\\.(${NAME}))?$`);
const FORMAT_1 = new RegExp(`^/QSYS\\.LIB/(${NAME})\\.LIB(?:/(${NAME})\\.FILE(?:/(${NAME})\\.MBR)?)?$`);

/** Libraries, their database files, and those files' members. */
export type Libraries = Record<string, Record<string, Record<string, string>>>;

interface Options extends Script {
  libraries: Libraries;
  /** A library, for a login in name format 0, or a path for one in format 1. `files` are the stream files. */
  home?: string;
  /** LISTFMT 1, in which every member has the size 0. */
  listsAsUnix?: boolean;
}

type Name = { library: string; file?: string; member?: string };

/** The server of IBM i. It has no SIZE, MDTM or REST, and changes `libraries` in place. */
export function startScriptedIbmI({ libraries, home = "ADALIB", listsAsUnix, on, ...script }: Options) {
  const states = new WeakMap<ScriptedSession, { format: number; renaming?: Name }>();
  const stateOf = (s: ScriptedSession) => {
    if (!states.has(s)) s.cwd = home.startsWith("/") ? home : `/QSYS.LIB/${home}.LIB`;
    return states.get(s) ?? states.set(s, { format: home.startsWith("/") ? 1 : 0 }).get(s);
  };
  const placeOf = (s: ScriptedSession) => FORMAT_1.exec(s.cwd)?.slice(1) ?? [];
  const where = (s: ScriptedSession) =>
    `"${stateOf(s).format === 0 ? placeOf(s)[0] : s.cwd}" is current ${placeOf(s)[0] ? "library" : "directory"}.`;

  /** A command on an object. On a stream file it does what any server would. */
  const onName = (handle: (s: ScriptedSession, name: Name) => unknown) => (s, argument, usual) => {
    if (stateOf(s).format === 0) {
      const [, library = placeOf(s)[0], file, member] = FORMAT_0.exec(argument.toUpperCase()) ?? [];
      return file ? handle(s, { library, file, member }) : "501 Database file name not valid.";
    }
    const path = posix.resolve(s.cwd, argument).toUpperCase();
    if (!path.startsWith("/QSYS.LIB/")) return usual();
    const [, library, file, member] = FORMAT_1.exec(path) ?? [];
    return library ? handle(s, { library, file, member }) : "501 Unknown extension in database file name.";
  };
  const membersOf = ({ library, file }: Name) => libraries[library]?.[file];
  const notFound = ({ library, file }: Name) => `550 File ${file} in library ${library} not found.`;

  function listing(s: ScriptedSession, pattern: string): string[] {
    const [library, inFile] = placeOf(s);
    const isOld = stateOf(s).format === 0;
    const fileLine = (name: string) =>
      listsAsUnix
        ? `drwx------ 1 ADA 0 40960 Mar  9 08:15 ${name}`
        : `ADA             40960 03/19/21 08:15:42 *FILE      ${name}`;
    const memberLine = (name: string) =>
      listsAsUnix
        ? `-rwx------ 1 ADA 0 0 Mar  9 08:15 ${name}`
        : `ADA                                     *MEM       ${name}`;
    const matches = (name: string) => !pattern || name === pattern || `${name}.*` === pattern;
    if (inFile)
      return Object.keys(libraries[library][inFile])
        .map((name) => `${name}.MBR`)
        .filter(matches)
        .map(memberLine);
    return Object.entries(libraries[library]).flatMap(([file, members]) => {
      const shown = isOld ? file : `${file}.FILE`;
      const names = Object.keys(members).map((member) => (isOld ? `${file}.${member}` : `${shown}/${member}.MBR`));
      return matches(shown) ? [fileLine(shown), ...(listsAsUnix ? [] : names.map(memberLine))] : [];
    });
  }

  const commands: Script["on"] = {
    GREETING: "220-QTCP at POWER1.\r\n220 Connection will close if idle more than 5 minutes.",
    SYST: '215  OS/400 is the remote operating system. The TCP/IP version is "V7R5M0".',
    FEAT: "211-Feature listing follows:\r\n AUTH TLS\r\n211 End of feature listing.",
    SIZE: "500 Subcommand SIZE not valid.",
    MDTM: "500 Subcommand MDTM not valid.",
    MFMT: "500 Subcommand MFMT not valid.",
    REST: "504 subcommand not supported.",
    PWD: (s) => `257 ${where(s)}`,
    SITE(s, argument) {
      if (!argument.startsWith("NAMEFMT")) return "501 Parameter not valid.";
      stateOf(s).format = Number(argument.split(" ")[1] ?? stateOf(s).format);
      return `250  Now using naming format "${stateOf(s).format}".`;
    },
    CWD(s, argument, usual) {
      const path = stateOf(s).format === 0 ? `/QSYS.LIB/${argument}.LIB` : posix.resolve(s.cwd, argument);
      if (!/^\/QSYS\.LIB/i.test(path)) return usual();
      const [, library, file, member] = FORMAT_1.exec(path.toUpperCase()) ?? [];
      const isThere = /^\/QSYS\.LIB$/i.test(path) || (file ? membersOf({ library, file }) : libraries[library]);
      if (member || !isThere) return "550 Specified library does not exist or cannot be accessed.";
      s.cwd = path.toUpperCase();
      return `250 ${where(s)}`;
    },
    LIST(s, pattern, usual) {
      if (stateOf(s) && !placeOf(s)[0]) return usual();
      return s.send(
        listing(s, pattern)
          .map((line) => `${line}\r\n`)
          .join(""),
        "250 List completed.",
      );
    },
    RETR: onName((s, name) => {
      if (!membersOf(name)) return notFound(name);
      const bytes = membersOf(name)[name.member ?? name.file];
      if (bytes === undefined) return `550 Member ${name.member} in file ${name.file} not found.`;
      return s.send(Buffer.from(bytes, "latin1"), "250 File transfer completed successfully.");
    }),
    STOR: onName(async (s, { library, file, member = file }) => {
      if (!libraries[library]) return `550 Library ${library} not found.`;
      libraries[library][file] ??= {};
      const isWhole = await receiveRecords(
        s,
        (bytes) => void Object.assign(libraries[library][file], { [member]: bytes }),
      );
      return isWhole ? "250 File transfer completed successfully." : "426 Data transfer ended.";
    }),
    DELE: onName((_, name) => {
      const [holder, key] = name.member ? [membersOf(name), name.member] : [libraries[name.library], name.file];
      return holder?.[key] === undefined ? notFound(name) : delete holder[key] && "250 Deleted.";
    }),
    MKD: onName(() => "501 Only a library can be created."),
    RNFR: onName((s, name) => {
      stateOf(s).renaming = name;
      return membersOf(name)?.[name.member] === undefined ? notFound(name) : "350 Specify the new name.";
    }),
    RNTO: onName((s, name) => {
      const { renaming } = stateOf(s);
      const members = membersOf(name);
      if (members !== membersOf(renaming) || !name.member) return "550 Member not renamed.";
      if (name.member in members) return `550 Member ${name.member} already exists.`;
      members[name.member] = members[renaming.member];
      delete members[renaming.member];
      return `250 Member ${renaming.member} renamed.`;
    }),
  };
  return startScriptedFtp({ ...script, on: overriding(commands, on) });
}
