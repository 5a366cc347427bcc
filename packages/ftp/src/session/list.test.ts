import fs from "node:fs";
import { copy } from "urlop";
import { describe, expect, it } from "vitest";
import {
  codeOf,
  failure,
  namesOf,
  operatorAt,
  record,
  testRegistry,
  textOf,
} from "../../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../../test/support/scripted-ftp.ts";
import { readTree, scratch, setTime, writeTree } from "../../../../test/support/trees.ts";

const sending = (text, final?) => (session) => session.send(text, final);
const list = async (script, options?, path?) =>
  operatorAt((await startScriptedFtp(script)).url, options).listChildren(path);

it("takes 'no files' for an empty directory, but only in one that exists", async () => {
  const script = { files: { d: null }, on: { LIST: "550 No files found." } };
  expect([await list(script, {}, "d"), await codeOf(list(script, {}, "missing"))]).toEqual([[], "NotFound"]);
  expect(await codeOf(list({ on: { LIST: "550 Failed" } }))).toBe("PermissionDenied");
});

it("does not take an unreadable directory for an empty one", async () => {
  expect(await codeOf(list({ on: { LIST: sending("", "226 Transfer done (but failed to open directory).") } }))).toBe(
    "PermissionDenied",
  );
});

it.each([
  ["cut short", sending(unixLine("a"), "226 Output truncated to 1 matches"), /cut it short/],
  ["partly not understood", sending(`${unixLine("a")}?? what is this\r\n`), /not understood/],
  ["holding an unsafe name", sending(unixLine("../x") + unixLine("a") + unixLine("/etc/x")), /unsafe name/],
])("fails a listing that is %s, after giving what it has", async (_, LIST, message) => {
  const at = operatorAt((await startScriptedFtp({ files: { a: "x" }, on: { LIST } })).url);
  const children = record(at.newChildren$);
  expect(await failure(at.listChildren())).toMatchObject({ code: "Parse", message: expect.stringMatching(message) });
  expect(children).toMatchObject([{ children: [{ name: "a" }] }]);
});

it("refuses a listing that never ends", async () => {
  const endless = async (session) => {
    const [data, block] = [await session.open(), "x\r\n".repeat(100_000)];
    const pour = () => data.write(block, (error) => error || setImmediate(pour));
    pour();
  };
  expect(await codeOf(list({ on: { LIST: endless } }))).toBe("LimitExceeded");
});

describe("dotfiles", () => {
  const files = { ".dot": "", a: "" };

  it("come by MLSD where it is offered, and by LIST -a where it is not or is refused", async () => {
    const server = await startScriptedFtp({ files: { ...files, d: null }, features: ["MLST type*;size*;"] });
    expect([
      await namesOf(operatorAt(server.url).listChildren()),
      await operatorAt(server.url).listChildren("d"),
      server.sent("LIST"),
    ]).toEqual([[".dot", "a", "d"], [], []]);
    expect(await namesOf(list({ files, features: ["MLST type*;"], on: { MLSD: "500 No" } }))).toEqual([".dot", "a"]);
  });

  it.each([
    ["refuses", "550 No such file"],
    ["finds nothing for", sending("")],
    ["prints an error for", sending("ls: -a: not found\r\n")],
  ])("are done without where the server %s -a, which is remembered", async (_, answer) => {
    const server = await startScriptedFtp({
      files,
      on: { LIST: (session, argument, usual) => (argument ? (answer.call ? answer(session) : answer) : usual()) },
    });
    const at = operatorAt(server.url);
    expect([await namesOf(at.listChildren()), await namesOf(at.listChildren()), server.sent("LIST")]).toEqual([
      ["a"],
      ["a"],
      ["LIST -a", "LIST", "LIST"],
    ]);
  });
});

it("gives a listing command no path, which the server might expand", async () => {
  const server = await startScriptedFtp({ files: { "[a] *b/x": "" } });
  expect([await namesOf(operatorAt(server.url).listChildren("[a] *b")), server.sent("LIST")]).toEqual([
    ["x"],
    ["LIST -a"],
  ]);
});

it("keeps a line feed that is inside a name", async () => {
  expect(await namesOf(list({ files: { "two\nlines": "", z: "" } }))).toEqual(["two\nlines", "z"]);
});

it("tells padding from a name's own spaces by NLST, or trims on request", async () => {
  const script = {
    files: { padded: "", " real": "", x: "" },
    on: { LIST: sending(unixLine(" padded") + unixLine(" real") + unixLine("x")) },
  };
  expect(await namesOf(list(script))).toEqual([" real", "padded", "x"]);
  expect(await namesOf(list(script, { "ftp.trimNames": true }))).toEqual(["padded", "real", "x"]);
});

it("reads another dialect whatever SYST says, and falls back to NLST for one that it cannot", async () => {
  expect(await list({ on: { LIST: sending("03-04-20  05:06PM       <DIR>          My Docs\r\n") } })).toMatchObject([
    { name: "My Docs", type: "directory" },
  ]);
  const entries = await list({ files: { a: "abc", d: null }, on: { LIST: sending("<<a|3>>\r\n<<d>>\r\n") } });
  expect(entries).toMatchObject([
    { name: "a", type: "file", size: 3 },
    { name: "d", type: "directory" },
  ]);
});

describe("names that are not UTF-8", () => {
  const cyrillic = "\udcff\udcf1.txt";

  it("keep their bytes", async () => {
    const server = await startScriptedFtp({ files: { [`d/${cyrillic}`]: "x" }, on: { OPTS: "501 No" } });
    const local = scratch();
    await copy(`${server.url}/d/.`, local, { registry: testRegistry() });
    expect(fs.readdirSync(local, { encoding: "hex" })).toEqual(["fff12e747874"]);
  });

  it("are read and written in the given charset, which refuses what it cannot spell", async () => {
    const server = await startScriptedFtp({ files: { [cyrillic]: "x", "\udc98": "unmapped" } });
    const at = operatorAt(server.url, { "ftp.encoding": "windows-1251" });
    expect([await namesOf(at.listChildren()), await textOf(at.get("яс.txt")), await textOf(at.get("\udc98"))]).toEqual([
      ["яс.txt", "\udc98"],
      "x",
      "unmapped",
    ]);
    expect((await failure(at.put("日本", ""))).message).toMatch(/cannot spell/);
    expect((await failure(operatorAt(server.url, { "ftp.encoding": "utf-16" }).listChildren())).message).toMatch(
      /ftp.encoding/,
    );
  });
});

describe("times", () => {
  const exact = new Date(Math.floor(Date.now() / 60_000) * 60_000 - 86_400_000 + 42_000);
  const inZone = sending(unixLine("a", { mtime: new Date(exact.getTime() + 5.5 * 3_600_000) }));

  it("in LIST are moved to UTC by one MDTM or by the setting, and carry their precision", async () => {
    const server = await startScriptedFtp({ files: { a: "x" }, on: { LIST: inZone } });
    setTime(`${server.root}/a`, exact.getTime());
    const toMinute = { modified: new Date(exact.getTime() - 42_000), timePrecision: 60_000 };
    expect(await operatorAt(server.url).listChildren()).toMatchObject([toMinute]);
    expect(await list({ on: { LIST: inZone } }, { "ftp.utcOffset": "+05:30" })).toMatchObject([toMinute]);
    expect(await operatorAt(server.url).stat("a")).toEqual(expect.objectContaining({ modified: exact }));
  });

  it("are set by MDTM only on request, and only if that is seen to work", async () => {
    const server = await startScriptedFtp({
      files: { a: "x" },
      features: [],
      on: { MDTM: (_, argument, usual) => (argument.includes(" ") ? "213 20000101000000" : usual()) },
    });
    expect([await codeOf(operatorAt(server.url).setAttributes("a", { modified: exact })), server.sent("MDTM")]).toEqual(
      ["Unsupported", []],
    );
    expect([
      await codeOf(operatorAt(server.url, { "ftp.setTimeByMdtm": true }).setAttributes("a", { modified: exact })),
      server.sent("MDTM").length,
    ]).toEqual(["Unsupported", 2]);
  });
});

describe("a rename onto a file", () => {
  const upload = async (RNTO, options = {}) => {
    const server = await startScriptedFtp({ files: { a: "old" }, on: { RNTO } });
    const error = await copy(`${writeTree(scratch(), { a: "new" })}/a`, server.url, {
      registry: testRegistry(),
      ...options,
    }).then(
      () => undefined,
      (each) => each,
    );
    return { error, tree: readTree(server.root) };
  };
  const whenTaken = (reply) => (session, name, usual) => (fs.existsSync(session.path(name)) ? reply : usual());

  it.each([
    ["is refused", whenTaken("553 File exists")],
    ["is reported and not done", whenTaken("250 Renamed")],
    ["is refused and done all the same", async (_session, _name, usual) => (await usual()) && "553 Failed"],
  ])("still replaces it where that %s", async (_, RNTO) =>
    expect(await upload(RNTO)).toEqual({ error: undefined, tree: { a: "new" } }),
  );

  it("puts the old file back if the new one cannot take its name", async () => {
    const { error, tree } = await upload((session, _, usual) =>
      session.renaming.endsWith(".partial") ? "553 No" : usual(),
    );
    expect([error.code, tree]).toEqual(["PermissionDenied", { a: "old" }]);
  });

  it("names --inplace where no rename works, and needs none with it", async () => {
    expect(await upload("553 No")).toEqual({
      error: expect.objectContaining({ message: expect.stringContaining("--inplace") }),
      tree: { a: "old" },
    });
    expect(await upload("553 No", { inPlace: true })).toEqual({ error: undefined, tree: { a: "new" } });
  });
});

it("refuses a name that a Windows server would take for another, or that a trimming server would", async () => {
  const windows = await startScriptedFtp({ on: { GREETING: "220 Microsoft FTP Service" } });
  expect([await codeOf(operatorAt(windows.url).put("a:b.txt", "x")), windows.sent("STOR")]).toEqual([
    "Unsupported",
    [],
  ]);
  const trimming = await startScriptedFtp({
    files: { a: "kept", b: "other" },
    on: { SIZE: (session, name) => `213 ${fs.statSync(session.path(name.trim())).size}` },
  });
  expect([await codeOf(operatorAt(trimming.url).rename("b", "a ")), trimming.sent("RNTO")]).toEqual([
    "Unsupported",
    [],
  ]);
});

it.each(["Error opening directory", "Directory listing failed", "No such file or directory"])(
  "does not take '226 %s' for an empty directory",
  async (words) => {
    expect(await codeOf(list({ on: { LIST: sending("", `226 ${words}`) } }))).toBe("PermissionDenied");
  },
);

it.each(["Output limited to 1 entries", "Listing incomplete: maximum reached"])(
  "does not take '226 %s' for a whole listing",
  async (words) => {
    expect(await codeOf(list({ on: { LIST: sending(unixLine("a"), `226 ${words}`) } }))).toBe("Parse");
  },
);

it("does not take a path in the final reply for the server's own words", async () => {
  expect(await list({ on: { LIST: sending("", '226 Transferred "/access denied" from /truncated') } })).toEqual([]);
});

it.each(["202 Command not implemented", "550 Unknown command", "550 No"])(
  "goes by the listing where SIZE and MDTM get %s",
  async (reply) => {
    const [server, local] = [
      await startScriptedFtp({ on: { SIZE: reply, MDTM: reply } }),
      writeTree(scratch(), { a: "abc" }),
    ];
    await copy(`${local}/a`, server.url, { registry: testRegistry() });
    await copy(`${server.url}/a`, `${local}/b`, { registry: testRegistry() });
    expect(readTree(local)).toEqual({ a: "abc", b: "abc" });
  },
);
