import { describe, expect, it } from "vitest";
import { codeOf, failure, operatorAt, textOf } from "../../../../test/support/library.ts";
import { startScriptedFtp } from "../../../../test/support/scripted-ftp.ts";
import { closedPort, startProxy } from "../../../../test/support/sockets.ts";

const files = { a: "0123456789" };

describe("a proxy", () => {
  it("is never bypassed, when it is dead or by active mode", async () => {
    const server = await startScriptedFtp({ files });
    const error = await failure(
      operatorAt(server.url, { proxy: `socks5://pat:hunter2@127.0.0.1:${await closedPort()}` }).get("a"),
    );
    expect([error.code, error.message, server.sessions.length]).toEqual([
      "Connection",
      expect.stringMatching(/^(?!.*hunter2).*the proxy failed/),
      0,
    ]);
    expect(
      await codeOf(operatorAt(server.url, { proxy: (await startProxy("socks5")).url, "ftp.mode": "active" }).get("a")),
    ).toBe("Unsupported");
  });

  it("is left out for an exempt host", async () => {
    const server = await startScriptedFtp({ files });
    expect(
      await textOf(
        operatorAt(server.url, {
          proxy: `http://127.0.0.1:${await closedPort()}`,
          noProxy: `127.0.0.1:${server.port}`,
        }).get("a"),
      ),
    ).toBe(files.a);
  });

  it("of the FTP kind gets its own login and then user@host", async () => {
    const proxy = await startScriptedFtp({ files });
    const options = { proxy: `ftp://pat:gate@127.0.0.1:${proxy.port}` };
    expect(await textOf(operatorAt("ftp://ann:pw@real.test:2121/a", options).get())).toBe(files.a);
    expect(proxy.commands.slice(0, 4)).toEqual(["USER pat", "PASS gate", "USER ann@real.test:2121", "PASS pw"]);
    expect(await codeOf(operatorAt("ftpes://real.test/a", options).get())).toBe("Unsupported");
  });
});
