import { copy, move, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { codeOf, failure, namesOf, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { startScriptedIbmI } from "../../../../test/support/scripted-ibm-i.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

const LIBRARIES = {
  ADALIB: { NOTES: { NOTES: "notes", OLD: "old" } },
  PAY: { SRC: { RUN: "run", STOP: "stop" }, EMPTY: {} },
};
const PAY = "/QSYS.LIB/PAY.LIB";

async function start(script = {}, here = {}) {
  const libraries = structuredClone(LIBRARIES);
  const server = await startScriptedIbmI({ files: { "home/a.txt": "stream" }, ...script, libraries });
  const [registry, local] = [testRegistry(), writeTree(scratch(), here)];
  return { ...server, libraries, local, options: { registry }, at: operatorAt(server.url, { registry }) };
}

describe.each([
  ["name format 0", {}],
  ["name format 1", { home: "/home" }],
  ["name format 1 with another greeting", { home: "/home", on: { GREETING: "220 Ready", SYST: "215 UNIX" } }],
  ["the Unix style of listing", { home: "/home", listsAsUnix: true }],
])("a login in %s", (_, script) => {
  it("lists a library's files as directories, and fetches their members", async () => {
    const { url, local, options } = await start(script);
    await copy(`${url}/${PAY}`, `${local}/all`, { ...options, recursive: true });
    await copy(`${url}${PAY}/src.file/run.mbr`, `${local}/one`, options);
    expect(readTree(local)).toMatchObject({
      "all/SRC.FILE/RUN.MBR": "run",
      "all/SRC.FILE/STOP.MBR": "stop",
      one: "run",
    });
    expect(readTree(`${local}/all/EMPTY.FILE`)).toEqual({});
  });

  it("stores new members, and replaces one only in place", async () => {
    const { url, local, options, libraries } = await start(script, { "new.mbr": "1", "RUN.MBR": "2" });
    const file = `${url}/${PAY}/SRC.FILE`;
    await copy(`${local}/new.mbr`, file, options);
    expect((await failure(sync(local, file, options))).message).toContain("the option inPlace");
    expect(libraries.PAY.SRC).toEqual({ RUN: "run", STOP: "stop", NEW: "1" });
    await sync(local, file, { ...options, inPlace: true, delete: true });
    expect(libraries.PAY.SRC).toEqual({ RUN: "2", NEW: "1" });
  });

  it("treats stream files as any others", async () => {
    const { url, local, options, root } = await start(script, { "b.txt": "new" });
    await copy(`${local}/b.txt`, `${url}//home`, options);
    await copy(`${url}//home/a.txt`, local, options);
    expect([readTree(local), readTree(`${root}/home`)]).toEqual(Array(2).fill({ "a.txt": "stream", "b.txt": "new" }));
  });
});

it("takes names in format 0, also between names in format 1", async () => {
  const { at } = await start();
  expect(await namesOf(at.listChildren())).toEqual(["NOTES.NOTES", "NOTES.OLD"]);
  expect(await at.getText("pay/src.run")).toBe("run");
  expect(await at.getText("NOTES.FILE/OLD.MBR")).toBe("old");
  expect(await at.getText("NOTES")).toBe("notes");
  expect(await namesOf(at.listChildren("PAY.LIB"))).toEqual(["EMPTY.FILE", "SRC.FILE"]);
  for (const name of ["NONE", "PAY/SRC.NONE", "NONE/SRC.RUN", "PAY.LIB/SRC.FILE/NONE.MBR", "a/b/c"])
    expect(await at.exists(name)).toBe(false);
});

it("lists, fetches and stores by the command", async () => {
  const { url, local: cwd, libraries } = await start({}, { a: "1" });
  const run = async (...words) => {
    const { code, stdout, stderr } = await urlop(words, { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    return stdout;
  };
  await run("cp", "a", `${url}/PAY/SRC.ONE`);
  await run("cp", "a", `${url}/PAY/`);
  await run("cp", "a", `${url}/PAY/FRESH.TWO`);
  expect(await run("ls", `${url}/${PAY}/SRC.FILE`)).toBe("ONE.MBR\nRUN.MBR\nSTOP.MBR\n");
  expect(await run("cat", `${url}/PAY/SRC.ONE`)).toBe("1");
  expect(libraries.PAY).toMatchObject({ A: { A: "1" }, FRESH: { TWO: "1" } });
});

it("removes one member by a name that DELE would take for the whole file", async () => {
  const { at, url, local, options, libraries } = await start();
  expect(await codeOf(at.remove("NOTES.FILE"))).toBe("NotEmpty");
  await move(`${url}/NOTES`, `${local}/a`, options);
  expect([libraries.ADALIB, readTree(local)]).toEqual([{ NOTES: { OLD: "old" } }, { a: "notes" }]);
  await at.remove("NOTES.FILE", { recursive: true });
  expect(libraries.ADALIB).toEqual({});
});

it.each([false, true])("does not lose a member that is moved onto its name in the other format", async (inPlace) => {
  const { url, options, libraries } = await start();
  const names = [`${url}/PAY/SRC.RUN`, `${url}/${PAY}/SRC.FILE/RUN.MBR`];
  for (const [from, to] of [names, names.toReversed()]) await failure(move(from, to, { ...options, inPlace }));
  expect(libraries).toEqual(LIBRARIES);
});

it("says what a member's name must be, and that a file must be made first", async () => {
  const { url, local, options } = await start({}, { "run.rpgle": "1" });
  const toFile = await failure(copy(`${local}/run.rpgle`, `${url}/${PAY}/SRC.FILE`, options));
  expect(toFile.message).toContain("MEMBER.MBR");
  expect((await failure(sync(local, `${url}/${PAY}/NEW.FILE`, options))).message).toContain("CRTSRCPF");
});

it("does not send again what had records that are too long", async () => {
  const STOR = (_session, _name, usual) =>
    usual().then(() => "426-Records written to file SRC in library PAY were truncated.\r\n426 Data transfer ended.");
  const { url, local, options, libraries, sent } = await start({ on: { STOR } }, { a: "1" });
  expect(await codeOf(copy(`${local}/a`, `${url}/PAY/SRC.NEW`, options))).toBe("Failed");
  expect([libraries, sent("STOR").length]).toEqual([LIBRARIES, 1]);
});

it("leaves such names alone on an ordinary server", async () => {
  const { url, root } = await startScriptedFtp({ files: { "QSYS.LIB": null } });
  const local = writeTree(scratch(), { "a b.txt": "1" });
  for (const name of ["QSYS.LIB/", "'A.B'"])
    await copy(`${local}/a b.txt`, `${url}/${name}`, { registry: testRegistry() });
  expect(readTree(root)).toMatchObject({ "QSYS.LIB/a b.txt": "1", "'A.B'": "1" });
});

it("leaves a file's members out of its library on a server that it does not know", async () => {
  const lines = ["ADA  40960 03/19/21 08:15:42 *FILE      SRC.FILE", "ADA       *MEM       SRC.FILE/RUN.MBR", ""];
  const on = { LIST: (session) => session.send(lines.join("\r\n")) };
  const at = operatorAt((await startScriptedFtp({ files: { "SRC.FILE": null }, on })).url);
  expect(await at.listChildren()).toMatchObject([{ name: "SRC.FILE", type: "directory" }]);
  expect(await at.listChildren("SRC.FILE")).toMatchObject([{ name: "RUN.MBR", type: "file" }]);
});
