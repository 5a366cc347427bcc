import { connect } from "node:net";
import { describe, expect, it } from "vitest";
import { failure, operatorAt, textOf } from "../../../../test/support/library.ts";
import { portBytes, startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort } from "../../../../test/support/sockets.ts";

const files = { a: "0123456789" };

describe("active mode", () => {
  it("falls back to PORT, within the port range, announcing the given address", async () => {
    const port = await closedPort();
    const server = await startScriptedFtp({ files, on: { EPRT: "500 No" } });
    expect(
      await textOf(operatorAt(server.url, { "ftp.mode": "active", "ftp.activePorts": `${port}-${port}` }).get("a")),
    ).toBe(files.a);
    expect(server.sent("PORT")).toEqual([`PORT 127,0,0,1,${portBytes(port)}`]);
    const refusing = await startScriptedFtp({ files, on: { EPRT: "500 No", PORT: "500 No" } });
    await failure(operatorAt(refusing.url, { "ftp.mode": "active", "ftp.activeAddress": "127.0.0.7" }).get("a"));
    expect(refusing.sent("EPRT")[0]).toMatch(/^EPRT \|1\|127\.0\.0\.7\|/);
  });

  it("takes data only from the server", async () => {
    const intrude = async (_, argument, usual) => {
      const intruder = connect({
        host: "127.0.0.1",
        port: Number(argument.split("|")[3]),
        localAddress: "127.0.0.9",
      }).on("error", () => {});
      await new Promise((resolve) => intruder.end("EVIL DATA!").resume().on("close", resolve));
      return usual();
    };
    const server = await startScriptedFtp({ files, on: { EPRT: intrude } });
    expect(await textOf(operatorAt(server.url, { "ftp.mode": "active" }).get("a"))).toBe(files.a);
  });

  it("waits for a data connection that comes after the final reply", async () => {
    const late = async (session) => {
      await new Promise((resolve) => session.socket.write("150 Soon\r\n226 Done\r\n", resolve));
      (await session.incoming()).end(files.a);
    };
    const server = await startScriptedFtp({ files, on: { RETR: late } });
    expect(await textOf(operatorAt(server.url, { "ftp.mode": "active" }).get("a"))).toBe(files.a);
  });
});
