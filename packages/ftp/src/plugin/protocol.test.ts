import fs from "node:fs";
import { text } from "node:stream/consumers";
import { copy } from "urlop";
import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it, vi } from "vitest";
import { runProgram } from "../../../../test/support/command.ts";
import { startFtpSrv } from "../../../../test/support/ftp-srv.ts";
import {
  codeOf,
  failure,
  gate,
  namesOf,
  never,
  operatorAt,
  record,
  testRegistry,
  textOf,
} from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort } from "../../../../test/support/sockets.ts";
import { AWKWARD, noise, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("on ftp-srv", () => {
  it.each(["ftp", "ftpes", "ftps"])(
    "takes an awkward tree there and back over %s:",
    async (scheme) => {
      const tls = await selfSignedCertificate();
      const server = await startFtpSrv({ scheme, tls });
      const local = scratch();
      const options = { registry: testRegistry(), "tls.ca": tls.cert };
      await copy(writeTree(`${local}/tree`, AWKWARD), server.url, options);
      await copy(`${server.url}/tree`, `${local}/back`, options);
      expect(readTree(`${server.root}/tree`)).toEqual(readTree(`${local}/tree`));
      expect(readTree(`${local}/back`)).toEqual(readTree(`${local}/tree`));
    },
    120_000,
  );

  it("does every operation, and logs them without the password", async () => {
    const at = operatorAt((await startFtpSrv()).url);
    const [log, states] = [record(at.log$), record(at.connectionState$)];
    at.mkdir("d");
    at.put("d/a", "0123456789");
    at.rename("d/a", "d/b");
    at.setAttributes("d/b", { permissions: 0o600 });
    expect(await at.stat("d/b")).toMatchObject({
      name: "b",
      type: "file",
      size: 10,
      permissions: 0o600,
      modified: expect.any(Date),
    });
    expect(await text(at.read("d/b", { offset: 3, length: 4 }))).toBe("3456");
    expect(await text(at.read("d/b", { offset: 8 }))).toBe("89");
    expect(
      await Promise.all([at.mkdir("d"), at.remove("d"), at.get("x"), at.stat("x"), at.listChildren("x")].map(codeOf)),
    ).toEqual(["AlreadyExists", "NotEmpty", "NotFound", "NotFound", "NotFound"]);
    at.remove("d", { recursive: true });
    expect(await at.listChildren()).toEqual([]);
    await at.close();
    expect(new Set(log.map(({ level }) => level))).toEqual(new Set(["info", "command", "reply", "error"]));
    expect(JSON.stringify(log)).not.toContain("s3cret");
    expect(states.map(({ state }) => state).join(" ")).toMatch(/^(hostFound connected closed ?)+$/);
  });

  it("does not let the server store a name as another", async () => {
    const server = await startFtpSrv();
    writeTree(server.root, { ab: "kept" });
    const error = await failure(
      copy(`${writeTree(scratch(), { 'a"b': "new" })}/a"b`, `${server.url}/`, { registry: testRegistry() }),
    );
    expect([error.message, readTree(server.root)]).toEqual([
      expect.stringMatching(/does not keep a name with a quote/),
      { ab: "kept" },
    ]);
  });

  it("lets a program end without closing its operator", async () => {
    const { url } = await startFtpSrv();
    const program = `import { UrlOperator } from "urlop"; console.log(await new UrlOperator("${url}", { idleTime: "1h" }).listChildren())`;
    expect(await runProgram(program)).toMatchObject({ code: 0, stdout: "[]\n" });
  });
});

describe("on a server that gives no reasons", () => {
  it("finds out why a command was refused", async () => {
    const server = await startScriptedFtp({
      files: { "full/x": "", f: "", "no such file": "" },
      on: {
        RETR: "550 Failed",
        DELE: (_, path) => `550 ${path}: failed`,
        STOR: (_, path, usual) => (path === "/g" ? "553 Failed" : usual()),
      },
    });
    const at = operatorAt(server.url);
    const refused = [
      at.get("missing"),
      at.get("f"),
      at.get("full"),
      at.put("no/x", ""),
      at.put("g", ""),
      at.mkdir("f"),
      at.mkdir("no/x"),
      at.remove("full"),
      at.remove("no such file"),
      at.rename("missing", "x"),
      at.rename("f", "full"),
    ];
    expect((await Promise.all(refused.map(codeOf))).join(" ")).toBe(
      "NotFound PermissionDenied Failed NotFound PermissionDenied AlreadyExists NotFound NotEmpty PermissionDenied NotFound AlreadyExists",
    );
  });
});

it("starts a path at the login directory, and at the root after // or /%2F", async () => {
  const server = await startScriptedFtp({
    files: { a: "root", "home/a": "home" },
    on: { PASS: (session) => Object.assign(session, { cwd: "/home" }) && "230 In" },
  });
  expect(await Promise.all(["/a", "//a", "/%2Fa"].map((path) => textOf(operatorAt(server.url + path).get())))).toEqual([
    "home",
    "root",
    "root",
  ]);
  expect(server.sent("USER")[0]).toBe("USER anonymous");
});

it("uses relative paths on a server whose own are not Unix paths", async () => {
  const server = await startScriptedFtp({
    files: { a: "top", "d/a": "below" },
    on: {
      PWD: '257 "DISK:[ANN]"',
      CWD: (session, path, usual) =>
        path === "DISK:[ANN]" ? Object.assign(session, { cwd: "/" }) && "250 Home" : usual(),
    },
  });
  const at = operatorAt(server.url);
  expect([await namesOf(at.listChildren("d")), await textOf(at.get("a")), await namesOf(at.listChildren())]).toEqual([
    ["a"],
    "top",
    ["a", "d"],
  ]);
});

it("never sends a line break or a NUL in a name, a user or a password", async () => {
  const server = await startScriptedFtp({ files: { victim: "x", a: "y" } });
  const at = operatorAt(server.url);
  const evil = "x\r\nDELE victim";
  const refused = [
    at.get(evil),
    at.put(evil, ""),
    at.mkdir("x\nDELE victim"),
    at.rename("a", evil),
    at.listChildren(evil),
    at.remove("victim\0"),
    at.stat(evil, { followLinks: true }),
  ];
  for (const login of ["ann%0D%0ADELE%20victim:pw", "ann:pw%0ADELE%20victim", "ann%00:pw"])
    refused.push(operatorAt(server.url.replace("//", `//${login}@`)).listChildren());
  expect(new Set(await Promise.all(refused.map(codeOf)))).toEqual(new Set(["InvalidUrl"]));
  expect([server.commands.filter((command) => /victim|ann/.test(command)), readTree(server.root)]).toEqual([
    [],
    { victim: "x", a: "y" },
  ]);
});

it("tries a wrong password once, and fails at once where nothing listens", async () => {
  const server = await startScriptedFtp({ on: { PASS: (_, password) => `530 ${password} is wrong` } });
  const error = await failure(operatorAt(server.url.replace("//", "//ann:hunter2@")).listChildren());
  expect([error.code, error.detail, server.sent("PASS").length]).toEqual(["LoginIncorrect", "530 *** is wrong", 1]);
  expect(await failure(operatorAt(`ftp://127.0.0.1:${await closedPort()}`).listChildren())).toMatchObject({
    code: "Connection",
    temporary: false,
  });
});

it("sends an account where the server wants one", async () => {
  const server = await startScriptedFtp({ on: { PASS: "332 Account please", ACCT: "230 In" } });
  expect((await failure(operatorAt(server.url).listChildren())).message).toMatch(/ftp.account/);
  await operatorAt(server.url, { "ftp.account": "sales" }).listChildren();
  expect(server.sent("ACCT")).toEqual(["ACCT sales"]);
});

it.each(["get", "put"])("closes both sockets when a %s is stopped, and stays usable", async (method) => {
  const dataClosed = gate();
  const hang = async (session) => {
    const data = (await session.open()).resume();
    data.on("end", dataClosed.open).on("close", dataClosed.open).write("some");
    server.events.emit("hanging");
    return never();
  };
  const server = await startScriptedFtp({ files: { a: noise(1000) }, on: { RETR: hang, STOR: hang } });
  const at = operatorAt(server.url);
  const operation = method === "get" ? at.get("a") : at.put("b", noise(50_000_000));
  server.events.once("hanging", () => at.stop());
  expect(await codeOf(operation)).toBe("Stopped");
  await dataClosed.opened;
  await vi.waitFor(() => expect(server.sockets.size).toBe(0));
  expect(await namesOf(at.listChildren())).toEqual(["a"]);
});

it("converts line ends in ASCII mode, where sizes are not compared", async () => {
  const server = await startScriptedFtp();
  const local = writeTree(scratch(), { a: "one\ntwo\r" });
  const options = { registry: testRegistry(), "ftp.type": "ascii" };
  await copy(`${local}/a`, server.url, options);
  await copy(`${server.url}/a`, `${local}/b`, options);
  expect([fs.readFileSync(`${server.root}/a`, "utf8"), readTree(local).b, server.sent("TYPE")]).toEqual([
    "one\r\ntwo\r",
    "one\ntwo\r",
    expect.arrayContaining(["TYPE A"]),
  ]);
});

it("reads at an offset past 4 GiB", async () => {
  const size = 5 * 2 ** 30;
  const server = await startScriptedFtp({
    on: { SIZE: `213 ${size}`, RETR: (session) => session.send("x".repeat(size - session.offset)) },
  });
  expect(await text(operatorAt(server.url).read("huge", { offset: size - 3 }))).toBe("xxx");
});
