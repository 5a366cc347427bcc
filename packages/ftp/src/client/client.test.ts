import { once } from "node:events";
import fs from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { firstValueFrom } from "rxjs";
import { FtpClient } from "urlop/ftp";
import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it, onTestFinished } from "vitest";
import { runProgram } from "../../../../test/support/command.ts";
import { startFtpSrv } from "../../../../test/support/ftp-srv.ts";
import { codeOf, failure, namesOf, record, textOf } from "../../../../test/support/library.ts";
import { atFirst, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort, startProxy } from "../../../../test/support/sockets.ts";
import { noise, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

function newClient(options?) {
  const client = new FtpClient(options);
  onTestFinished(() => client.abort().then(() => client.close()));
  return client;
}

async function loggedIn(script, options?) {
  const server = await startScriptedFtp(script);
  const client = newClient(options);
  client.connectToHost("127.0.0.1", server.port);
  await client.login();
  return { server, client };
}

describe("the order of events", () => {
  async function session(password) {
    const server = await startFtpSrv();
    writeTree(server.root, { "pub/a": "hello" });
    const client = newClient();
    const events = [];
    const note = (name, show) => client[`${name}$`].subscribe((value) => events.push(`${name} ${show(value)}`));
    note("commandStarted", ({ type, id }) =>
      client.currentId === id && client.currentCommand.type === type ? type : "not current",
    );
    note("commandFinished", ({ type, state }) => `${type} ${state}`);
    note("stateChanged", (state) => state);
    note("changedDirectory", (directory) => directory);
    note("data", ({ data }) => data);
    note("progress", ({ bytesDone, bytesTotal }) => `${bytesDone}/${bytesTotal}`);
    note("transferComplete", ({ bytes, time, rate }) => `${bytes} ${Math.round((rate * time) / 1000)}`);
    note("done", ({ error }) => error?.code ?? "well");
    const commands = [
      client.connectToHost("127.0.0.1", server.port),
      client.login("ann", password),
      client.cd("pub"),
      client.get("a"),
      client.close(),
    ];
    expect([events, new Set(commands.map(({ id }) => id)).size, client.hasPendingCommands()]).toEqual([[], 5, true]);
    await firstValueFrom(client.done$);
    return { events, commands, client };
  }
  const connecting = [
    "commandStarted connectToHost",
    "stateChanged hostLookup",
    "stateChanged connecting",
    "stateChanged connected",
    "commandFinished connectToHost done",
    "commandStarted login",
  ];

  it("is fixed for connect, login, cd, get and close", async () => {
    expect((await session("s3cret-word")).events).toEqual([
      ...connecting,
      "stateChanged loggedIn",
      "commandFinished login done",
      "commandStarted cd",
      "changedDirectory /pub",
      "commandFinished cd done",
      "commandStarted get",
      "data hello",
      "progress 5/5",
      "transferComplete 5 5",
      "commandFinished get done",
      "commandStarted close",
      "stateChanged closing",
      "stateChanged unconnected",
      "commandFinished close done",
      "done well",
    ]);
  });

  it("ends at a wrong password, and the cleared commands emit nothing", async () => {
    const { events, commands, client } = await session("wrong");
    expect(await Promise.all(commands.slice(1).map(codeOf))).toEqual([
      "LoginIncorrect",
      "Stopped",
      "Stopped",
      "Stopped",
    ]);
    expect(events).toEqual([...connecting, "commandFinished login failed", "done LoginIncorrect"]);
    expect([client.state, client.hasPendingCommands(), client.currentId, client.lastReply.code]).toEqual([
      "connected",
      false,
      0,
      530,
    ]);
  });
});

it("does each command", async () => {
  const { server, client } = await loggedIn({ on: { SITE: "200 Done" } });
  const [infos, time] = [record(client.listInfo$), new Date("2011-12-13T14:15:16Z")];
  client.mkdir("d");
  client.put("d/a", "01234");
  client.append("d/a", Readable.from(["567", "89"]));
  client.put("d/a", "xy", { offset: 4 });
  client.rename("d/a", "d/b");
  client.setModifiedTime("d/b", time);
  client.chmod("d/b", 0o40);
  expect([
    await client.size("d/b"),
    await client.modifiedTime("d/b"),
    await textOf(client.get("d/b", { offset: 3 })),
  ]).toEqual([10, time, "3xy6789"]);
  expect([await namesOf(client.list("d")), await client.nameList("d"), await client.pwd(), infos.length]).toEqual([
    ["b"],
    ["b"],
    "/",
    1,
  ]);
  expect([
    await client.cd("d"),
    await client.cdUp(),
    await client.system(),
    (await client.site("IDLE 5")).code,
  ]).toEqual(["/d", "/", "UNIX Type: L8", 200]);
  client.remove("d/b");
  await client.rmdir("d");
  expect([readTree(server.root), server.sent("SITE")]).toEqual([{}, ["SITE CHMOD 040 d/b", "SITE IDLE 5"]]);
  for (const method of ["get", "cd", "size", "remove"])
    expect(await codeOf(client[method]("missing"))).toBe("NotFound");
});

it("takes a refusal of a raw command for a result, and refuses two commands in one", async () => {
  const { client, server } = await loggedIn({});
  const [replies, log] = [record(client.rawCommandReply$), record(client.log$)];
  const [bogus, next] = [client.rawCommand("BOGUS"), client.rawCommand("pass hunter2")];
  expect([await bogus, await next]).toEqual(replies);
  expect([replies[0], JSON.stringify(log).includes("hunter2")]).toEqual([
    { code: 500, text: "Unknown command", lines: ["500 Unknown command"] },
    false,
  ]);
  expect([await codeOf(client.rawCommand("NOOP\r\nDELE a")), server.sent("DELE")]).toEqual(["InvalidUrl", []]);
});

it("converts line ends for ASCII, and goes back to binary", async () => {
  const { client, server } = await loggedIn({});
  await client.put("a", "x\ny\n", { type: "ascii" });
  expect([
    readTree(server.root).a,
    await textOf(client.get("a", { type: "ascii" })),
    await textOf(client.get("a")),
  ]).toEqual(["x\r\ny\r\n", "x\ny\n", "x\r\ny\r\n"]);
});

it("gets into a stream, and stays usable when that stream fails", async () => {
  const { client } = await loggedIn({ files: { big: noise(3_000_000) } }, { getLimit: "1M" });
  const path = `${scratch()}/big`;
  expect([await client.get("big", fs.createWriteStream(path)), fs.readFileSync(path).equals(noise(3_000_000))]).toEqual(
    [3_000_000, true],
  );
  const broken = new Writable({ write: (_chunk, _encoding, done) => done(new Error("disk on fire")) });
  expect((await failure(client.get("big", broken))).message).toMatch(/disk on fire/);
  expect([await codeOf(client.get("big")), await client.pwd()]).toEqual(["LimitExceeded", "/"]);
});

it.each([
  ["426 and 226", "426 Aborted", "226 ABOR done"],
  ["one reply", undefined, "226 ABOR done"],
  ["the transfer's reply alone", "426 Aborted", undefined],
  ["no reply", undefined, undefined],
])("stays usable after an abort that gets %s", async (_, ofTransfer, ofAbort) => {
  const stalling = async (session) => {
    (await session.open()).write("some");
    await once(server.events, "ABOR");
    return ofTransfer;
  };
  const { client, server } = await loggedIn({
    files: { a: "whole" },
    on: { RETR: atFirst(1, stalling), ABOR: () => ofAbort },
  });
  const [get, dropped] = [client.get("a"), client.remove("a")];
  await firstValueFrom(client.data$);
  client.abort();
  const again = client.get("a");
  expect([await codeOf(get), await codeOf(dropped), await textOf(again), server.sessions.length]).toEqual([
    "Stopped",
    "Stopped",
    "whole",
    1,
  ]);
});

it("goes back to its directory when a listing elsewhere is aborted", async () => {
  const { client, server } = await loggedIn({
    files: { d: null },
    on: { LIST: (session) => session.open().then(() => client.abort() && "426 Aborted") },
  });
  expect([await codeOf(client.list("d")), await client.pwd(), server.sessions.length]).toEqual(["Stopped", "/", 1]);
});

it("drops only the pending commands on clearPendingCommands, and destroys their streams", async () => {
  const { client } = await loggedIn({});
  const stream = new PassThrough();
  const [first, second] = [client.pwd(), client.put("a", stream)];
  await firstValueFrom(client.commandStarted$);
  client.clearPendingCommands();
  expect([await first, await codeOf(second), stream.destroyed]).toEqual(["/", "Stopped", true]);
});

it("switches mode, TLS, data protection and proxy", async () => {
  const tls = await selfSignedCertificate();
  const [server, proxy] = [await startScriptedFtp({ tls, files: { a: "x" } }), await startProxy("http")];
  const client = newClient({ "tls.pin": tls.fingerprint });
  client.setProxy(proxy.url);
  client.connectToHost("localhost", server.port);
  client.startTls();
  client.login();
  client.get("a");
  client.setDataProtection(false);
  client.get("a");
  client.setProxy();
  client.setTransferMode("active");
  client.connectToHost("127.0.0.1", server.port);
  client.login();
  await client.get("a");
  expect([server.sent("PROT"), proxy.targets.length, server.sent("EPRT").length]).toEqual([["PROT P", "PROT C"], 3, 1]);
});

it("hangs up when TLS is refused, so that no password can follow in the clear", async () => {
  const server = await startScriptedFtp();
  const client = newClient();
  client.connectToHost("127.0.0.1", server.port);
  expect([
    await codeOf(client.startTls()),
    client.state,
    await codeOf(client.login("ann", "pw")),
    server.sent("PASS"),
  ]).toEqual(["Untrusted", "unconnected", "Connection", []]);
});

it("becomes unconnected when the server hangs up, stalls or is not there", async () => {
  const { client, server } = await loggedIn({ on: { SYST: () => {} } }, { timeout: 500 });
  expect([await codeOf(client.system()), client.state]).toEqual(["Timeout", "unconnected"]);
  await client.connectToHost("127.0.0.1", server.port);
  server.sessions[1].socket.end("421 Idle\r\n");
  expect([await firstValueFrom(client.stateChanged$), (await failure(client.pwd())).detail]).toEqual([
    "unconnected",
    "421 Idle",
  ]);
  expect([await codeOf(client.connectToHost("127.0.0.1", await closedPort())), client.state]).toEqual([
    "Connection",
    "unconnected",
  ]);
});

it("lets a program end although a failure cleared its close", async () => {
  const { port } = await startScriptedFtp({ on: { PASS: "530 No" } });
  const program = `import { FtpClient } from "urlop/ftp"; const c = new FtpClient(); c.done$.subscribe(({ error }) => console.log(error.code)); c.connectToHost("127.0.0.1", ${port}); c.login(); c.close();`;
  expect(await runProgram(program)).toMatchObject({ code: 0, stdout: "LoginIncorrect\n" });
});
