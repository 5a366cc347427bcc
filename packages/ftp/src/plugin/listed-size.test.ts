import fs from "node:fs";
import { buffer } from "node:stream/consumers";
import { sync } from "urlop";
import { FtpClient } from "urlop/ftp";
import { describe, expect, it, onTestFinished } from "vitest";
import { codeOf, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../../test/support/scripted-ftp.ts";
import { readTree, scratch } from "../../../../test/support/trees.ts";

const TEXT = "0123456789abcdef";
const cut = (session) => session.send("012");

const serve = (on = {}, features = []) =>
  startScriptedFtp({ files: { "d/a": TEXT, "d/b": TEXT }, features, on: { SIZE: "502 Not implemented", ...on } });

function clientOf({ port }, settings = {}) {
  const client = new FtpClient(settings);
  onTestFinished(() => client.abort());
  client.connectToHost("127.0.0.1", port);
  client.login();
  return client;
}

describe.each([
  ["get", (server, settings?) => operatorAt(server.url, settings).get("d/a")],
  ["read", (server, settings?) => buffer(operatorAt(server.url, settings).read("d/a"))],
  ["FtpClient's get", (server, settings?) => clientOf(server, settings).get("d/a")],
])("where SIZE gives nothing, %s", (_, fetch) => {
  it.each([
    ["lacks SIZE", {}, []],
    ["refuses SIZE for the file", { SIZE: "550 Could not get file size" }, ["SIZE"]],
    ["is sent several commands at once", { GREETING: "220 (vsFTPd 3.0.5)", SIZE: "550 Permission denied" }, []],
    ["lists by MLSD", {}, ["MLSD"]],
  ])("fails on fewer bytes than are listed by a server that %s", async (_, on, features) => {
    expect(await codeOf(fetch(await serve({ ...on, RETR: cut }, features)))).toBe("Integrity");
  });

  it.each([
    ["is whole", {}],
    ["may not be listed", { LIST: "550 Permission denied" }],
    ["is on a server without LIST", { LIST: "502 Not implemented" }],
    ["is in a directory that may not be entered", { CWD: "550 Permission denied" }],
    ["is hidden from the listing", { LIST: (s) => s.send(unixLine("b", { size: 99 })) }],
    ["is a link", { LIST: (s) => s.send(unixLine(`a -> ${"x".repeat(40)}`, { size: 40, type: "l" })) }],
    ["is listed in blocks", { LIST: (s) => s.send("A;1  1/3  4-MAR-2020 05:06:07 [ANN] (RWED,RWED,RE,RE)\r\n") }],
    ["has grown since it was listed", { LIST: (s) => s.send(unixLine("a", { size: 5 })) }],
    ["grows once it is sent", { RETR: (s, name) => s.send(TEXT).then(() => fs.appendFileSync(s.path(name), "more")) }],
    ["is named from a login directory that is no Unix path", { PWD: '257 "."', CWD: backToLogin }],
  ])("gives a file that %s", async (_, on) => {
    expect(await textOf(fetch(await serve(on)))).toBe(TEXT);
  });

  it.each([{ checkSize: false }, { "ftp.type": "ascii" }])("neither lists nor checks with %j", async (settings) => {
    const server = await serve({ RETR: cut });
    expect([await textOf(fetch(server, settings)), server.sent("LIST")]).toEqual(["012", []]);
  });
});

function backToLogin(session, name, usual) {
  if (name !== ".") return usual();
  session.cwd = "/";
  return "250 Changed";
}

it("checks the one file whose SIZE is refused, on a server where SIZE has worked", async () => {
  const server = await serve({
    GREETING: "220 (vsFTPd 3.0.5)",
    SIZE: (_, name, usual) => (name.endsWith("a") ? "550 Could not get file size" : usual()),
    RETR: (session, name, usual) => (name.endsWith("a") ? cut(session) : usual()),
  });
  const operator = operatorAt(server.url);
  expect([await textOf(operator.get("d/b")), server.sent("LIST")]).toEqual([TEXT, []]);
  expect([await codeOf(operator.get("d/a")), await codeOf(operator.get("d/a"))]).toEqual(["Integrity", "Integrity"]);
});

it("fails a range only if the bytes end before both it and the listed file do", async () => {
  const [whole, short] = [operatorAt((await serve()).url), operatorAt((await serve({ RETR: cut })).url)];
  const read = (operator, range) => buffer(operator.read("d/a", range));
  expect([
    await textOf(read(whole, { offset: 14, length: 10 })),
    await textOf(read(whole, { offset: 20 })),
    await textOf(read(short, { length: 2 })),
    await codeOf(read(short, { length: 10 })),
    await codeOf(read(short, { offset: 4 })),
  ]).toEqual(["ef", "", "01", "Integrity", "Integrity"]);
});

it("fetches the file though the server hangs up at LIST", async () => {
  const server = await serve({ LIST: (session) => void session.socket.destroy() });
  expect(await textOf(operatorAt(server.url).get("d/a"))).toBe(TEXT);
});

it("leaves FtpClient in its working directory", async () => {
  const client = clientOf(await serve());
  expect([await textOf(client.get("d/a")), await client.pwd()]).toEqual([TEXT, "/"]);
});

it("lists a directory only once for a sync", async () => {
  const [server, to] = [await serve(), scratch()];
  await sync(`${server.url}/d`, to, { registry: testRegistry() });
  expect([readTree(to), server.sent("LIST").length]).toEqual([{ a: TEXT, b: TEXT }, 1]);
});
