import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it } from "vitest";
import { startHttp } from "../../../../test/support/http.ts";
import { codeOf, operatorAt, record, textOf } from "../../../../test/support/library.ts";
import { listen, startProxy } from "../../../../test/support/sockets.ts";

/** An operator on a server that gives these bytes, a few at a time, and hangs up. */
async function answering(text) {
  const { port } = await listen((socket) =>
    socket.once("data", async () => {
      for (let at = 0, step = Math.ceil(text.length / 100); at < text.length; at += step)
        await nextTurn(socket.write(text.slice(at, at + step)));
      socket.end();
    }),
  );
  return operatorAt(`http://127.0.0.1:${port}/a`, { retryFor: 0 });
}

const CHUNKED = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n";

it.each([
  ["a length", "HTTP/1.1 200 OK\r\nContent-Length: 5\r\n\r\nhello and more"],
  ["bare line feeds and no reason", "HTTP/1.1 200\ncontent-length:5, 5\nX: a\n b\n\nhello"],
  ["chunks with extensions and trailers", `${CHUNKED}2;x=y\r\nhe\r\n003\r\nllo\r\n0\r\nA: b\r\n\r\n`],
  ["interim answers first", "HTTP/1.1 103 Early\r\nLink: x\r\n\r\nHTTP/1.0 200 OK\r\n\r\nhello"],
])("reads an answer with %s", async (_, text) => expect(await textOf((await answering(text)).get())).toBe("hello"));

it.each([
  ["is cut short of its length", "HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhello", "Connection"],
  ["lacks its last chunk", `${CHUNKED}5\r\nhello\r\n`, "Connection"],
  ["has a chunk that is too long", `${CHUNKED}2\r\nhello\r\n0\r\n\r\n`, "Parse"],
  ["has two lengths", "HTTP/1.1 200 OK\r\nContent-Length: 2\r\nContent-Length: 5\r\n\r\nhello", "Parse"],
  ["is not HTTP", "220 Ready\r\n", "Parse"],
  ["has endless headers", `HTTP/1.1 200 OK\r\n${"A: b\r\n".repeat(100_000)}`, "LimitExceeded"],
])("fails an answer that %s", async (_, text, code) => expect(await codeOf((await answering(text)).get())).toBe(code));

it("keeps a connection alive, and takes another when the server drops it under a request", async () => {
  const server = await startHttp((_, response) =>
    server.heard.length === 3 ? response.destroy() : response.end("hi"),
  );
  const at = operatorAt(`${server.url}/a`, { retryFor: 0 });
  for (const expected of [1, 1, 2])
    expect([await textOf(at.get()), server.counts.connections]).toEqual(["hi", expected]);
});

it("warns when nothing but the connection's end ends a download", async () => {
  const at = await answering("HTTP/1.0 200 OK\r\n\r\nhello");
  const log = record(at.log$);
  await at.get();
  expect(log).toContainEqual(
    expect.objectContaining({ level: "error", message: expect.stringContaining("no length") }),
  );
});

it.each(["socks5", "http"])("reaches an https: host through a %s proxy", async (kind) => {
  const [server, proxy] = [
    await startHttp((_, response) => response.end("hi"), { tls: true }),
    await startProxy(kind, "me:pw"),
  ];
  expect(await textOf(operatorAt(server.url, { proxy: proxy.url, "tls.ca": server.ca }).get("a"))).toBe("hi");
  expect(proxy.targets).toEqual([`127.0.0.1:${server.port}`]);
});

it("hands whole URLs to a proxy that allows no tunnel", async () => {
  const proxy = await startHttp(({ url, headers }, response) =>
    response.end(`${url} ${headers["proxy-authorization"]}`),
  );
  proxy.server.on("connect", (_, socket) => socket.end("HTTP/1.1 403 Forbidden\r\n\r\n"));
  const at = operatorAt("http://127.0.0.1:9/a", { proxy: proxy.url.replace("//", "//me:pw@") });
  expect(await textOf(at.get())).toBe(`http://127.0.0.1:9/a Basic ${btoa("me:pw")}`);
});
