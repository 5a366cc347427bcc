import { firstValueFrom } from "rxjs";
import { FtpClient } from "urlop/ftp";
import { describe, expect, it, onTestFinished } from "vitest";
import { startFtpSrv } from "../../../../test/support/ftp-srv.ts";
import { codeOf } from "../../../../test/support/library.ts";
import { writeTree } from "../../../../test/support/trees.ts";

function newClient(options?) {
  const client = new FtpClient(options);
  onTestFinished(() => client.abort().then(() => client.close()));
  return client;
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
