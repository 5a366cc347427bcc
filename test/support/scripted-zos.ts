import { type Script, type ScriptedSession, startScriptedFtp } from "./scripted-ftp.ts";

const WORD = "[A-Z@#$][A-Z0-9@#$-]{0,7}";
const NAME = new RegExp(`^(${WORD}(?:\\.${WORD})*)(?:\\((${WORD}|0|[+-]\\d+)\\))?$`);

/** By full name: a sequential data set's bytes, or a partitioned one's members. */
export type Catalog = Record<string, string | Record<string, string>>;

type Slot = { holder: Catalog | undefined; key: string; shown: string };

interface Options extends Script {
  catalog: Catalog;
  /** The login's prefix in quotes, or a directory of z/OS Unix, whose files are `files`. */
  home?: string;
  /** In ASCII mode, longer lines are cut off. */
  recordLength?: number;
}

/** Takes an upload, as Latin-1. `store` also gets one that was broken off, as on the real servers. */
export async function receiveRecords(session: ScriptedSession, store: (bytes: string) => void): Promise<boolean> {
  const chunks: Buffer[] = [];
  const data = await session.open();
  const isWhole = await data
    .forEach((chunk) => void chunks.push(chunk))
    .then(
      () => true,
      () => false,
    );
  data.destroy();
  store(Buffer.concat(chunks).toString("latin1"));
  return isWhole;
}

/** The server of z/OS, with the words of its replies. It has no SIZE, MDTM or REST, and changes `catalog` in place. */
export function startScriptedZos({ catalog, home = "'ADA.'", recordLength = 80, on, ...script }: Options) {
  const states = new WeakMap<ScriptedSession, { place: string; isAscii: boolean; renaming?: Slot }>();
  const stateOf = (s: ScriptedSession) => {
    if (!states.has(s) && home.startsWith("/")) s.cwd = home;
    return states.get(s) ?? states.set(s, { place: home.replaceAll("'", ""), isAscii: true }).get(s);
  };
  const membersOf = (name: string) => (typeof catalog[name] === "object" ? catalog[name] : undefined);
  const isUnix = (s: ScriptedSession, name: string) =>
    name.startsWith("/") || (stateOf(s).place.startsWith("/") && !name.startsWith("'"));
  const fullName = (s: ScriptedSession, given: string) => {
    const [name, { place }] = [given.toUpperCase(), stateOf(s)];
    return /^'(.*)'$/.exec(name)?.[1] ?? (membersOf(place) ? `${place}(${name})` : place + name);
  };
  const generationOf = (base: string, relative: string) => {
    const count = Object.keys(catalog).filter((name) => name.startsWith(`${base}.G0`)).length;
    return `${base}.G${`${count + Number(relative)}`.padStart(4, "0")}V00`;
  };

  /** A command on a data set or member. On a path of z/OS Unix it does what any server would. */
  const onName = (handle: (s: ScriptedSession, slot: Slot) => unknown) => (s, argument, usual) => {
    if (isUnix(s, argument)) return usual();
    const [shown, name, member] = NAME.exec(fullName(s, argument)) ?? [];
    if (!shown || name.length > 44) return `501 Invalid data set name "${argument}".  Use MVS Dsname conventions.`;
    if (member === undefined) return handle(s, { holder: catalog, key: name, shown });
    if (/^[-+\d]/.test(member)) return handle(s, { holder: catalog, key: generationOf(name, member), shown });
    return handle(s, { holder: membersOf(name), key: member, shown });
  };
  const store = (appends: boolean) =>
    onName(async (s, { holder, key, shown }) => {
      if (!holder) return `550 ${shown} requests a nonexistent partitioned data set.  Use MKD command to create it.`;
      if (typeof holder[key] === "object") return `550 ${shown} is a partitioned data set and no member was specified.`;
      let isCut = false;
      const isWhole = await receiveRecords(s, (bytes) => {
        const lines = bytes.split("\r\n");
        isCut = stateOf(s).isAscii && lines.some(({ length }) => length > recordLength);
        const stored = stateOf(s).isAscii ? lines.map((line) => line.slice(0, recordLength)).join("\n") : bytes;
        holder[key] = (appends ? (holder[key] ?? "") : "") + stored;
      });
      if (!isWhole) return "451 Transfer aborted: receive error.";
      return isCut ? "250 Transfer completed (data was truncated)" : "250 Transfer completed successfully.";
    });
  const remove = onName((_, { holder, key, shown }) =>
    holder?.[key] === undefined
      ? `550 DELE fails: ${shown} does not exist.`
      : delete holder[key] && `250 ${shown} deleted.`,
  );

  const dataSetLine = (name: string, shown: string) =>
    `WORK01 3390   2021/03/09  1   15  FB      80 27920  ${membersOf(name) ? "PO" : "PS"}  ${shown}`;
  function listing(s: ScriptedSession, argument: string): string[] {
    const { place } = stateOf(s);
    const members = argument.startsWith("'") ? undefined : membersOf(place);
    if (members) {
      const names = Object.keys(members).filter((name) => !argument || name === argument);
      const lines = names.map((name) => `${name.padEnd(9)} 01.00 2021/03/09 2021/03/09 08:15     2     2     0 ADA`);
      return [" Name     VV.MM   Created       Changed      Size  Init   Mod   Id", ...lines];
    }
    const names = Object.keys(catalog).filter((name) =>
      argument ? name === fullName(s, argument) : name.startsWith(place),
    );
    const lines = names.map((name) => dataSetLine(name, argument || name.slice(place.length)));
    return ["Volume Unit    Referred Ext Used Recfm Lrecl BlkSz Dsorg Dsname", ...lines];
  }

  const commands: Script["on"] = {
    GREETING: "220-FTPD1 IBM FTP CS V2R5 at MVS1, 08:15:42 on 2021-03-09.\r\n220 Connection will close if idle.",
    SYST: "215 MVS is the operating system of this server. FTP Server is running on z/OS.",
    FEAT: "211 no Extensions supported",
    OPTS: "501 command OPTS aborted -- no options supported for UTF8",
    SIZE: "501 command aborted -- FTP server not configured for SIZE",
    MDTM: "501 command aborted -- FTP server not configured for MDTM",
    MFMT: "500 unknown command MFMT",
    REST: "504 Restart requires Block or Compressed transfer mode.",
    SITE: "200 SITE command was accepted",
    TYPE(s, type) {
      stateOf(s).isAscii = type === "A";
      return `200 Representation type is ${type === "A" ? "Ascii NonPrint" : "Image"}`;
    },
    PWD(s) {
      const { place } = stateOf(s);
      if (place.startsWith("/")) return `257 "${s.cwd}" is the HFS working directory.`;
      return `257 "'${place}'" ${membersOf(place) ? "partitioned data set " : ""}is working directory.`;
    },
    async CWD(s, argument, usual) {
      const state = stateOf(s);
      if (isUnix(s, argument)) {
        if (!`${await usual()}`.startsWith("250")) return "550 CWD cmd failed : EDC5135I Not a directory.";
        state.place = s.cwd;
        return `250 HFS directory ${s.cwd} is the current working directory`;
      }
      const name = fullName(s, argument);
      if (name !== "" && !NAME.test(name.replace(/\.$/, ""))) return `501 A qualifier in "${name}" is not valid.`;
      state.place = membersOf(name) || name === "" ? name : name.replace(/\.?$/, ".");
      if (membersOf(name)) return `250 The working directory "${name}" is a partitioned data set`;
      return `250 "${state.place}" is the working directory name prefix.`;
    },
    LIST(s, argument, usual) {
      if (!stateOf(s).isAscii) return s.send(Buffer.from([0xe5, 0x96, 0x93, 0x15]));
      if (isUnix(s, argument)) return argument === "-a" ? "550 LIST cmd failed : Unknown option -" : usual();
      const lines = listing(s, argument);
      if (lines.length === 1) return lines[0].includes("VV.MM") ? "550 No members found." : "550 No data sets found.";
      return s.send(`${lines.join("\r\n")}\r\n`, "250 List completed successfully.");
    },
    RETR: onName((s, { holder, key, shown }) => {
      const bytes = holder?.[key];
      if (typeof bytes === "object") return "550 Retrieval of a whole partitioned data set is not supported.";
      if (bytes === undefined)
        return holder && holder !== catalog
          ? `550 Request nonexistent member ${shown} to be sent.`
          : `550 Data set ${shown} not found`;
      const sent = stateOf(s).isAscii ? bytes.replaceAll("\n", "\r\n") : bytes;
      return s.send(Buffer.from(sent, "latin1"), "250 Transfer completed successfully.");
    }),
    STOR: store(false),
    APPE: store(true),
    DELE: remove,
    RMD: remove,
    MKD: onName((_, { holder, key, shown }) => {
      if (holder !== catalog || key in catalog) return `550 MKD fails: ${shown} cannot be allocated.`;
      catalog[key] = {};
      return `257 "'${shown}'" created.`;
    }),
    RNFR: onName((s, slot) => {
      if (slot.holder?.[slot.key] === undefined) return `550 RNFR fails: ${slot.shown} does not exist.`;
      stateOf(s).renaming = slot;
      return "350 RNFR accepted. Please supply new name for RNTO.";
    }),
    RNTO: onName((s, { holder, key, shown }) => {
      const { renaming } = stateOf(s);
      if (holder !== renaming.holder) return "550 Rename fails: the data sets differ.";
      if (key in holder) return `550 Rename fails: ${shown} already exists.`;
      holder[key] = holder[renaming.key];
      delete holder[renaming.key];
      return `250 ${renaming.shown} renamed to ${shown}`;
    }),
  };
  return startScriptedFtp({ ...script, on: overriding(commands, on) });
}

/** Puts a test's handlers over a server's, which become what they get as `usual`. */
export function overriding(commands: Script["on"], on: Script["on"] = {}): Script["on"] {
  const layered = Object.entries(on).map(([verb, handler]) => {
    const own = commands[verb];
    if (typeof handler === "string" || own === undefined) return [verb, handler];
    return [
      verb,
      (s, argument, usual) =>
        handler(s, argument, async () => (typeof own === "string" ? own : own(s, argument, usual))),
    ];
  });
  return { ...commands, ...Object.fromEntries(layered) };
}
