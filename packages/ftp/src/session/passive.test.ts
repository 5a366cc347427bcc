import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, it, onTestFinished } from "vitest";
import { start } from "../../../../test/support/command.ts";
import { failure, operatorAt, textOf } from "../../../../test/support/library.ts";
import { portBytes, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort } from "../../../../test/support/sockets.ts";

const files = { a: "0123456789" };
const pasvAt = (announced, real) => async (session) => `227 (${announced},${portBytes(await session.passive(real))})`;

/** A port that drops connection attempts in silence: its listener is frozen, and its backlog full. */
async function silentPort() {
  const program =
    "const s = require('net').createServer().listen({ port: 0, host: '127.0.0.1', backlog: 1 }, () => { console.log(s.address().port); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0); })";
  const port = Number((await once(start(process.execPath, ["-e", program]).child.stdout, "data"))[0]);
  const fillers = [0, 1].map(() => connect(port, "127.0.0.1").on("error", () => {}));
  onTestFinished(() => fillers.forEach((socket) => void socket.destroy()));
  await Promise.all(fillers.map((socket) => once(socket, "connect")));
  return port;
}

describe("passive mode", () => {
  it.each(["127,0,0,9", "0,0,0,0"])("dials the control address although PASV names %s", async (announced) => {
    const server = await startScriptedFtp({ files, on: { EPSV: "500 No", PASV: pasvAt(announced) } });
    expect(await textOf(operatorAt(server.url).get("a"))).toBe(files.a);
  });

  it("follows the announced address on request, and names that setting when it is needed", async () => {
    const server = await startScriptedFtp({ files, on: { EPSV: "500 No", PASV: pasvAt("127,0,0,9", "127.0.0.9") } });
    expect(await failure(operatorAt(server.url).get("a"))).toMatchObject({
      code: "Connection",
      message: expect.stringContaining("ftp.trustPasvAddress"),
    });
    expect(await textOf(operatorAt(server.url, { "ftp.trustPasvAddress": true }).get("a"))).toBe(files.a);
  });

  it.each([
    ["refuses", closedPort],
    ["never answers", silentPort],
  ])("falls back to PASV, for good, when the EPSV port %s", async (_, deadPort) => {
    const server = await startScriptedFtp({ files, on: { EPSV: `229 (|||${await deadPort()}|)` } });
    const at = operatorAt(server.url, { timeout: "3s" });
    expect([await textOf(at.get("a")), await textOf(at.get("a")), server.sent("EPSV").length]).toEqual([
      files.a,
      files.a,
      1,
    ]);
  });

  it("goes by PASV after the control connection was cut at EPSV", async () => {
    const server = await startScriptedFtp({ files, on: { EPSV: (session) => void session.socket.destroy() } });
    expect([await textOf(operatorAt(server.url).get("a")), server.sent("EPSV").length]).toEqual([files.a, 1]);
  });

  it("takes a reply in the other command's form", async () => {
    const server = await startScriptedFtp({
      files,
      on: { EPSV: pasvAt("127,0,0,1"), PASV: async (session) => `229 (|||${await session.passive()}|).` },
    });
    for (const epsv of [true, false])
      expect(await textOf(operatorAt(server.url, { "ftp.epsv": epsv }).get("a"))).toBe(files.a);
    expect(server.sent("PASV")).toHaveLength(1);
  });
});
