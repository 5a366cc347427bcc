import { firstValueFrom } from "rxjs";
import { FtpClient } from "urlop/ftp";
import { selfSignedCertificate } from "urlop/net";
import { expect, it, onTestFinished } from "vitest";
import { runProgram } from "../../../../test/support/command.ts";
import { codeOf, failure } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort, startProxy } from "../../../../test/support/sockets.ts";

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
