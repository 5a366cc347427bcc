import { Readable } from "node:stream";
import { copy, move, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { urlop } from "../../../../test/support/command.ts";
import { codeOf, failure, namesOf, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { atFirst } from "../../../../test/support/scripted-ftp.ts";
import { startScriptedZos } from "../../../../test/support/scripted-zos.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

const CATALOG = {
  "PAY.ROLL": "wages\n",
  "PAY.RATES.OLD": "rates\n",
  "PAY.JCL": { RUN: "run\n", STOP: "stop\n" },
  "ADA.NOTES": "notes\n",
  "ADA.MY.SRC": { MAIN: "main\n" },
  "ADA.EMPTY": {},
};

async function start(script = {}, here = {}) {
  const catalog = structuredClone({ ...CATALOG, ...script.catalog });
  const server = await startScriptedZos({ ...script, catalog });
  const [registry, local] = [testRegistry(), writeTree(scratch(), here)];
  return { ...server, catalog, local, options: { registry }, at: operatorAt(server.url, { registry }) };
}

const DISGUISED = { GREETING: "220 Ready", SYST: "215 UNIX Type: L8" };

describe.each([
  ["z/OS", {}],
  ["z/OS with another greeting", { on: DISGUISED }],
  ["z/OS that starts in a Unix directory", { home: "/u", files: { u: null }, on: DISGUISED }],
  ["z/OS that refuses PWD", { on: { ...DISGUISED, PWD: "500 No" } }],
])("%s", (_, script) => {
  it.each([
    ["'PAY.ROLL'", "wages\n"],
    ["'pay.jcl(run)'", "run\n"],
    ["'PAY.JCL'/STOP", "stop\n"],
    ["'PAY.'/RATES.OLD", "rates\n"],
  ])("fetches %s", async (name, text) => {
    const { url, local, options } = await start(script);
    await copy(`${url}/${name}`, `${local}/got`, options);
    expect(readTree(local)).toEqual({ got: text });
  });

  it("stores a data set and members, and leaves nothing else", async () => {
    const { url, local, options, catalog } = await start(script, { new: "1" });
    for (const name of ["'PAY.NEW'", "'PAY.JCL(RUN)'", "'PAY.JCL'", "'PAY.RATES'"])
      await copy(`${local}/new`, `${url}/${name}`, options);
    expect(catalog).toEqual({
      ...CATALOG,
      "PAY.NEW": "1",
      "PAY.RATES": "1",
      "PAY.JCL": { RUN: "1", STOP: "stop\n", NEW: "1" },
    });
  });
});

it("lists, fetches and stores by the command", async () => {
  const { url, local: cwd, catalog } = await start({}, { "src/one": "1\n", "src/two": "2\n" });
  const run = async (...words) => {
    const { code, stdout, stderr } = await urlop(words, { cwd });
    expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
    return stdout;
  };
  expect(await run("ls", `${url}/'PAY'/`)).toBe("JCL\nRATES.OLD\nROLL\n");
  expect(await run("cat", "-o", "ftp.type=ascii", `${url}/'PAY.JCL'/R*`, `${url}/NOTES`)).toBe("run\nnotes\n");
  await run("cp", "-r", "src", `${url}/'PAY.SRC'`);
  await run("cp", "-r", `${url}/'PAY.SRC'`, "back");
  expect(catalog["PAY.SRC"]).toEqual({ ONE: "1\n", TWO: "2\n" });
  expect(readTree(`${cwd}/back`)).toEqual({ ONE: "1\n", TWO: "2\n" });
  expect((await urlop(["cp", "src/one", `${url}/NOTES`], { cwd })).stderr).toContain("--inplace");
});

it("reads names from the login's prefix, between paths of z/OS Unix and full names", async () => {
  const { at, url, options } = await start({ files: { "u/a.txt": "unix" } });
  const unix = operatorAt(`${url}//u`, options);
  expect(await at.listChildren()).toEqual([
    { name: "NOTES", type: "file" },
    { name: "MY.SRC", type: "directory" },
    { name: "EMPTY", type: "directory" },
  ]);
  await unix.put("b.txt", "new");
  expect(await namesOf(unix.listChildren())).toEqual(["a.txt", "b.txt"]);
  expect(await at.getText("notes")).toBe("notes\n");
  expect(await unix.getText("a.txt")).toBe("unix");
  expect(await at.getText("'PAY.JCL'/RUN")).toBe("run\n");
  expect(await at.getText("MY.SRC(MAIN)")).toBe("main\n");
  expect(await textOf(at.get("MY/SRC/MAIN", { offset: 1, length: 2 }))).toBe("ai");
});

it("does not take a name for a directory because CWD accepts it", async () => {
  const { at } = await start();
  expect(await at.listChildren("EMPTY")).toEqual([]);
  for (const name of ["NONE", "'NONE.'", "NOTES", "'PAY.JCL(RUN)'", "not a name"])
    expect(await codeOf(at.listChildren(name))).toBe("NotFound");
  for (const name of ["NONE", "'PAY.JCL(NONE)'", "'NONE.JCL(RUN)'", "'PAY.RATES'", "much.too.long.a.qualifier"]) {
    expect(await at.exists(name)).toBe(false);
    expect(await codeOf(at.get(name))).toBe("NotFound");
  }
});

it.each(["550 No data sets found.", "550 Permission denied."])("fetches where LIST says %j", async (LIST) => {
  const { url, local, options } = await start({ on: { LIST } });
  await copy([`${url}/'PAY.ROLL'`, `${url}/'PAY.JCL'/RUN`], local, options);
  expect(readTree(local)).toEqual({ "'PAY.ROLL'": "wages\n", RUN: "run\n" });
});

it("replaces a sequential data set only in place, and sends nothing before it says so", async () => {
  const { url, local, options, catalog, sent } = await start({}, { a: "new" });
  expect((await failure(copy(`${local}/a`, `${url}/'PAY.ROLL'`, options))).message).toContain("the option inPlace");
  expect(sent("STOR")).toEqual([]);
  await copy(`${local}/a`, `${url}/'PAY.ROLL'`, { ...options, inPlace: true });
  expect([catalog, sent("RNFR")]).toEqual([{ ...CATALOG, "PAY.ROLL": "new" }, []]);
});

it("puts and appends text, and keeps what is there under noClobber", async () => {
  const { at, catalog } = await start();
  await at.put("NOTES", "1");
  await at.put("NOTES", "2", { append: true });
  await at.put("MY.SRC/MAIN", "3");
  await at.put("FRESH", "4", { noClobber: true });
  expect(await codeOf(at.put("fresh", "5", { noClobber: true }))).toBe("AlreadyExists");
  expect(catalog).toEqual({ ...CATALOG, "ADA.NOTES": "12", "ADA.MY.SRC": { MAIN: "3" }, "ADA.FRESH": "4" });
});

it("keeps the old member when the upload fails", async () => {
  const STOR = (_session, _name, usual) =>
    usual().then(() => "451-System completion code and reason: E37-04\r\n451 Aborted");
  const { at, catalog } = await start({ on: { STOR } });
  expect((await failure(at.put("'PAY.JCL(RUN)'", Readable.from(["new"])))).message).toContain("no space left");
  expect(catalog).toEqual(CATALOG);
});

it("puts the old member back when the new one cannot be given its name", async () => {
  let renaming = "";
  const on = {
    RNFR: (_session, name, usual) => {
      renaming = name;
      return usual();
    },
    RNTO: (_session, _name, usual) => (renaming.includes("UP") ? "550 Rename fails" : usual()),
  };
  const { url, local, options, catalog } = await start({ on }, { RUN: "new" });
  expect((await failure(copy(`${local}/RUN`, `${url}/'PAY.JCL'`, options))).message).toContain("inPlace");
  expect(catalog).toEqual(CATALOG);
});

it("fails an upload whose lines were cut off, although the reply is 250", async () => {
  const { url, local, options, catalog } = await start({ recordLength: 3 }, { RUN: "too long\n" });
  const error = await failure(copy(`${local}/RUN`, `${url}/'PAY.JCL'`, { ...options, "ftp.type": "ascii" }));
  expect([error.message, catalog]).toEqual([expect.stringContaining("longer than the server's records"), CATALOG]);
});

it.each(["'PAY.JCL'/run.jcl", "'PAY.JCL(LONGERTHAN8)'", "2024.DATA", "'PAY.JCL'/'PAY.ROLL'"])(
  "says why it cannot store %s",
  async (name) => {
    const { url, local, options, catalog } = await start({}, { a: "new" });
    expect((await failure(copy(`${local}/a`, `${url}/${name}`, options))).message).toContain("z/OS does not allow");
    expect(catalog).toEqual(CATALOG);
  },
);

it("syncs members by their bytes, whatever the case of their names", async () => {
  const { url, local, options, catalog } = await start({}, { run: "ran\n", same: "1" });
  const up = () => sync(local, `${url}/'PAY.JCL'`, { ...options, delete: true });
  expect(await up()).toMatchObject({ files: 2, deleted: 1 });
  expect(await up()).toMatchObject({ files: 0, deleted: 0 });
  expect(catalog).toEqual({ ...CATALOG, "PAY.JCL": { RUN: "ran\n", SAME: "1" } });

  const back = scratch();
  await sync(`${url}/'PAY.JCL'`, back, options);
  catalog["PAY.JCL"].SAME = "2";
  expect(await sync(`${url}/'PAY.JCL'`, back, options)).toMatchObject({ files: 1 });
  expect(readTree(back)).toEqual({ RUN: "ran\n", SAME: "2" });
});

it("removes a partitioned data set only when it is empty, although the server would take it whole", async () => {
  const { at, catalog } = await start();
  expect(await codeOf(at.remove("'PAY.JCL'"))).toBe("NotEmpty");
  expect(catalog).toEqual(CATALOG);
  await at.remove("'PAY.JCL'", { recursive: true });
  expect(Object.keys(catalog)).toEqual(Object.keys(CATALOG).filter((name) => name !== "PAY.JCL"));
});

it("moves within a data set, between two, and to and from the disk", async () => {
  const { url, local, options, catalog } = await start({}, { a: "1" });
  await move(`${url}/'PAY.JCL(RUN)'`, `${url}/'PAY.JCL'/STOP`, options);
  await move(`${url}/'PAY.JCL'/STOP`, `${url}/EMPTY`, options);
  await move(`${url}/NOTES`, `${url}/'PAY.NOTES'`, options);
  await move(`${local}/a`, `${url}/EMPTY`, options);
  await move(`${url}/MY.SRC`, local, options);
  const { "ADA.NOTES": notes, "ADA.MY.SRC": _, ...rest } = CATALOG;
  expect(catalog).toEqual({ ...rest, "PAY.NOTES": notes, "PAY.JCL": {}, "ADA.EMPTY": { STOP: "run\n", A: "1" } });
  expect(readTree(`${local}/MY.SRC`)).toEqual({ MAIN: "main\n" });
});

it.each([
  ["127.0.0.1", false],
  ["localhost", false],
  ["localhost", true],
])("does not lose a member that is moved onto another spelling of itself, by %s", async (host, inPlace) => {
  const { url, port, options, catalog } = await start();
  await failure(move(`${url}/'ADA.MY.SRC(MAIN)'`, `ftp://${host}:${port}/MY.SRC/main`, { ...options, inPlace }));
  expect(catalog).toEqual(CATALOG);
});

it("does not delete a source that lies under the target's prefix", async () => {
  const { url, options, catalog } = await start();
  await failure(sync(`${url}/'ADA.MY.SRC'`, `${url}/`, { ...options, delete: true }));
  expect(catalog).toEqual(CATALOG);
});

it("fetches a generation, and makes a new one", async () => {
  const { url, local, options, catalog } = await start({ catalog: { "PAY.DAY.G0001V00": "first" } });
  await copy(`${url}/'PAY.DAY(0)'`, `${local}/a`, options);
  await copy(`${local}/a`, `${url}/'PAY.DAY(+1)'`, options);
  expect(catalog).toEqual({ ...CATALOG, "PAY.DAY.G0001V00": "first", "PAY.DAY.G0002V00": "first" });
});

it("keeps data sets and Unix files apart where the login starts among the files", async () => {
  const { url, root, options, catalog } = await start({ home: "/u", files: { "u/a": "1" } });
  await failure(move(`${url}/a`, `${url}/'PAY.LONGERTHAN8'`, options));
  await move(`${url}/a`, `${url}/'PAY.A'`, options);
  expect([catalog, readTree(`${root}/u`)]).toEqual([{ ...CATALOG, "PAY.A": "1" }, {}]);
});

it("lists by NLST where LIST is refused", async () => {
  const NLST = (session) => session.send("NOTES\r\nMY.SRC\r\n", "250 List completed successfully.");
  const { at } = await start({ on: { LIST: "550 Permission denied.", NLST } });
  expect(await at.listChildren()).toEqual([
    { name: "NOTES", type: "file" },
    { name: "MY.SRC", type: "directory" },
  ]);
});

it("makes a data set under its own name where no other may be written, however long that is", async () => {
  const name = "PAY.INCOMING.MONTHLY.TRANSFER.D2021068";
  const STOR = (_session, given, usual) => (given === `'${name}'` ? usual() : "550 User not authorized.");
  const { url, local, options, catalog } = await start({ on: { STOR } }, { a: "1", b: "2" });
  await copy(`${local}/a`, `${url}/'${name}'`, options);
  const error = await failure(copy(`${local}/b`, `${url}/'${name}'`, options));
  expect([error.message, catalog]).toEqual([expect.stringContaining("inPlace"), { ...CATALOG, [name]: "1" }]);
});

it("leaves no partial when the connection is cut during an upload", async () => {
  const cut = (session, _name, usual) => usual().then(() => void session.socket.destroy());
  const { url, local, options, catalog } = await start({ on: { STOR: atFirst(1, cut) } }, { RUN: "new" });
  await copy(`${local}/RUN`, `${url}/'PAY.JCL'`, options);
  expect(catalog).toEqual({ ...CATALOG, "PAY.JCL": { RUN: "new", STOP: "stop\n" } });
});

it("fails a download that the server broke off, with no size to check it by", async () => {
  const RETR = (session) => session.send("wag", "550 Error reading the data set");
  const { url, local, options } = await start({ on: { RETR } });
  await failure(copy(`${url}/'PAY.ROLL'`, local, options));
  expect(readTree(local)).toEqual({});
});

it("gives a member's time, by which update keeps a newer file", async () => {
  const { url, local, options, at } = await start({}, { RUN: "edited" });
  expect(await at.stat("'PAY.JCL(RUN)'")).toMatchObject({ modified: new Date("2021-03-09T08:15Z") });
  await sync(`${url}/'PAY.JCL'`, local, { ...options, update: true });
  expect(readTree(local)).toEqual({ RUN: "edited", STOP: "stop\n" });
});

it("says that a partitioned data set cannot be fetched whole", async () => {
  expect((await failure((await start()).at.get("MY.SRC"))).message).toContain("is a directory");
});
