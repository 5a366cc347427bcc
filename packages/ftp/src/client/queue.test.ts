import { once } from "node:events";
import { PassThrough } from "node:stream";
import { firstValueFrom } from "rxjs";
import { FtpClient } from "urlop/ftp";
import { expect, it, onTestFinished } from "vitest";
import { codeOf, textOf } from "../../../../test/support/library.ts";
import { atFirst, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";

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
