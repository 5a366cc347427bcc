import { once } from "node:events";
import { text } from "node:stream/consumers";
import { connectTcp, proxyLayer } from "urlop/net";
import { describe, expect, it } from "vitest";
import { codeOf, failure } from "../../../../test/support/library.ts";
import { closedPort, listen, startProxy } from "../../../../test/support/sockets.ts";

describe.each(["socks5", "http"])("a %s proxy", (kind) => {
  const through = async (proxy, url, host, port) =>
    proxyLayer(await connectTcp({ host: "127.0.0.1", port: proxy.port }), { proxy: url, host, port });

  it("gets the host's name and the login, and loses none of the server's first bytes", async () => {
    const { port } = await listen((socket) => socket.end("first words"));
    const proxy = await startProxy(kind, "pat:pw");
    const tunnel = await through(proxy, proxy.url, "real.test", port);
    await once(tunnel, "readable");
    expect([await text(tunnel), proxy.targets]).toEqual(["first words", [`real.test:${port}`]]);
  });

  it("says whether the login or the host failed", async () => {
    const proxy = await startProxy(kind, "pat:pw");
    const port = await closedPort();
    expect(await codeOf(through(proxy, proxy.url.replace(":pw", ":wrong"), "127.0.0.1", port))).toBe("LoginIncorrect");
    expect((await failure(through(proxy, proxy.url.replace("pat:pw@", ""), "127.0.0.1", port))).message).toMatch(
      /wants a login/,
    );
    expect(await codeOf(through(proxy, proxy.url, "::1", port))).toBe("Connection");
    expect(proxy.targets).toEqual([`${kind === "http" ? "[::1]" : "1".padStart(32, "0")}:${port}`]);
    expect(await codeOf(through(proxy, proxy.url, "a\r\nX: y", port))).toBe("InvalidUrl");
  });

  it("is told from a server that is something else", async () => {
    const other = await listen((socket) => socket.write("220 FTP here\r\n"));
    expect(await codeOf(through(other, `${kind}://127.0.0.1`, "h", 1))).toBe("Parse");
  });
});
