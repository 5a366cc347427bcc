import { describe, expect, it } from "vitest";
import { codeOf, failure, namesOf, operatorAt, record } from "../../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../../test/support/scripted-ftp.ts";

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
}, 120_000);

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
