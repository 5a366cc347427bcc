import fs from "node:fs";
import { sync } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, namesOf, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

const files = { a: "abc", "d/b": "b", empty: null };
const ENTRIES = [
  { name: "a", type: "file", size: 3 },
  { name: "d", type: "directory" },
  { name: "empty", type: "directory" },
];
const features = ["MLST type*;size*;modify*;"];

describe.each(["550 Failed", "550 Permission denied", "550 No such file", "451 No"])("MLSD that gets %s", (MLSD) => {
  it("gives way to LIST for good", async () => {
    const server = await startScriptedFtp({ files, features, on: { MLSD } });
    const at = operatorAt(server.url);
    expect(await at.listChildren()).toMatchObject(ENTRIES);
    expect([await at.listChildren("empty"), server.sent("MLSD").length]).toEqual([[], 1]);
  });

  it("is no obstacle to listing an empty directory first", async () => {
    const LIST = (session, argument, usual) => (argument === ".." ? session.send("total 1\r\nanything\r\n") : usual());
    const server = await startScriptedFtp({ files, features, on: { MLSD, LIST } });
    expect(await operatorAt(server.url).listChildren("empty")).toEqual([]);
  });
});

it("does not take LIST's nothing for an empty directory where MLSD is refused only there", async () => {
  const MLSD = (session, argument) => (argument ? session.send("type=dir; d\r\n") : "550 Failed");
  const nothing = (session) => session.send("");
  const server = await startScriptedFtp({ files, features, on: { MLSD, LIST: nothing, NLST: nothing } });
  expect(await codeOf(operatorAt(server.url).listChildren("d"))).toBe("PermissionDenied");
});

it("lists by NLST where LIST is always empty", async () => {
  const server = await startScriptedFtp({ files, on: { LIST: (session) => session.send("") } });
  expect(await operatorAt(server.url).listChildren()).toMatchObject(ENTRIES);
});

describe("a server that has only NLST", () => {
  const serve = (on = {}) => startScriptedFtp({ files, on: { LIST: "502 No", ...on } });
  const spelt = (spell) => (session) =>
    session.send(session.entries().reduce((text, entry) => `${text}${spell(entry, session)}\r\n`, ""));

  it.each([
    ["bare", spelt(({ name }) => name)],
    ["behind ./", spelt(({ name }) => `./${name}`)],
    ["as whole paths", spelt(({ name }, { cwd }) => `${cwd.replace(/\/$/, "")}/${name}`)],
    ["with a slash after a directory", spelt(({ name, stats }) => (stats.isDirectory() ? `${name}/` : name))],
  ])("gives types and sizes for names that come %s", async (_, NLST) => {
    const at = operatorAt((await serve({ NLST })).url);
    expect([await at.listChildren(), await namesOf(at.listChildren("d"))]).toMatchObject([ENTRIES, ["b"]]);
  });

  it.each([
    ["SIZE and MDTM", {}],
    ["neither SIZE nor MDTM", { SIZE: "502 No", MDTM: "502 No" }],
  ])("is mirrored, with %s", async (_, on) => {
    const mirror = writeTree(scratch(), { extra: "x", "d/extra": "x" });
    await sync((await serve(on)).url, mirror, { registry: testRegistry(), delete: true });
    expect(readTree(mirror)).toEqual(files);
  });

  it("does not cost a mirror the directory that may not be entered", async () => {
    const server = await serve({ CWD: (_, path, usual) => (path === "/d" ? "550 Failed" : usual()) });
    const mirror = writeTree(scratch(), files);
    const error = await failure(sync(server.url, mirror, { registry: testRegistry(), delete: true }));
    expect([error.message, readTree(mirror)]).toEqual([expect.stringContaining("incomplete"), files]);
  });

  it("shows a link to a directory as a link", async () => {
    const server = await serve({
      PWD: (s) => `257 "${`${fs.realpathSync(s.path("."))}`.slice(s.root.length) || "/"}"`,
    });
    fs.symlinkSync("d", `${server.root}/link`);
    expect((await operatorAt(server.url).listChildren()).at(-1)).toMatchObject({ name: "link", type: "symlink" });
  });
});

it.each([
  ["closes", async (session) => (await session.incoming()).end()],
  ["leaves open", () => {}],
])("lists a directory as empty where the server sends no 150, and %s the data connection", async (_, leave) => {
  const MLSD = async (session, _, usual) => (session.cwd === "/" ? usual() : [await leave(session), "226 Done"][1]);
  const at = operatorAt((await startScriptedFtp({ files, features, on: { MLSD } })).url);
  expect([await at.listChildren("empty"), await at.listChildren()]).toMatchObject([[], ENTRIES]);
});

describe("MLSD's facts", () => {
  const sparing = (OPTS?) => ({
    OPTS:
      OPTS ??
      ((session, argument) => Object.assign(session, { hasFacts: /^MLST type;size;/.test(argument) }) && "200 OK"),
    MLSD: (session, _, usual) => (session.hasFacts ? usual() : session.send(" a\r\n d\r\n empty\r\n")),
  });

  it.each([
    ["FEAT shows them as off", "MLST type;size;modify;", 1],
    ["FEAT wrongly shows them as on", "MLST type*;size*;modify*;", 2],
    ["FEAT does not name them", "MLSD", 2],
  ])("are asked for where %s", async (_, feature, count) => {
    const server = await startScriptedFtp({ files, features: [feature], on: sparing() });
    expect(await operatorAt(server.url).listChildren()).toMatchObject(ENTRIES);
    expect([server.sent("MLSD").length, server.sent("LIST")]).toEqual([count, []]);
  });

  it("come from LIST where they cannot be asked for", async () => {
    const server = await startScriptedFtp({ files, features, on: sparing("501 No") });
    expect(await operatorAt(server.url).listChildren()).toMatchObject(ENTRIES);
  });
});

it.each([[["PRET"]], [[]]])("announces each transfer to a server that demands PRET, with FEAT %j", async (features) => {
  const passive = (session, _, usual) => (session.announced ? usual() : "500 Bad sequence");
  const transfer = (verb) => (session, _, usual) => {
    const isAnnounced = session.announced.startsWith(verb);
    session.announced = undefined;
    return isAnnounced ? usual() : "503 Not what PRET named";
  };
  const server = await startScriptedFtp({
    files,
    features,
    on: {
      PRET: (session, announced) => Object.assign(session, { announced }) && "200 OK",
      EPSV: passive,
      PASV: passive,
      ...Object.fromEntries(["LIST", "RETR", "STOR"].map((verb) => [verb, transfer(verb)])),
    },
  });
  const at = operatorAt(server.url);
  expect(await at.listChildren()).toMatchObject(ENTRIES);
  await at.put("new", "text");
  expect(await textOf(at.get("new"))).toBe("text");
});

it("does not pass off the working directory's listing as that of a directory which cannot be entered", async () => {
  const server = await startScriptedFtp({ files, features, on: { CWD: "550 Permission denied" } });
  expect(await codeOf(operatorAt(server.url).listChildren("d"))).toBe("PermissionDenied");
});
