import { once } from "node:events";
import { httpRequest } from "urlop/net";
import { readHttpRange } from "urlop/plugin";
import { expect, it } from "vitest";
import { sendFile, startHttp } from "../../../../test/support/http.ts";
import { codeOf, failure, gate, operatorOn, record, textOf } from "../../../../test/support/library.ts";
import { listen, startProxy } from "../../../../test/support/sockets.ts";

/** An operator on a plugin whose get sends one request, and yields the body. */
const sending = (options, settings = {}) =>
  operatorOn(
    (context) => ({
      async *operationGet(request) {
        const response = await httpRequest(context, { ...request, ...options });
        if (!response.isOk) throw await response.discard().then(() => response.toError());
        yield* response.body();
      },
    }),
    { retryFor: 0, ...settings },
  );

const echo = (options = {}) =>
  startHttp(async (heard, response) => response.end(`${heard.method} ${heard.url} ${await heard.body()}`), options);

it("sends the path and the query as they are, and keeps the query out of the log", async () => {
  const server = await echo();
  const at = sending({ url: `${server.url}/a/../%2e'b?sig=x'y#part` });
  const log = record(at.log$);
  expect(await textOf(at.get())).toBe("GET /a/../%2e'b?sig=x'y ");
  expect(server.heard[0].headers.host).toBe(`127.0.0.1:${server.port}`);
  expect(log.filter(({ level }) => level === "command").map(({ message }) => message)).toEqual(["GET /a/../%2e'b?***"]);
});

it.each([
  ["text", "héllo"],
  ["bytes", Buffer.from("héllo")],
  ["chunks", { length: 6, chunks: () => [Buffer.from("hé"), Buffer.from("llo")] }],
])("sends a body of %s with its true length", async (_, body) => {
  const { url } = await echo();
  expect(await textOf(sending({ url, method: "PUT", body, headers: { "content-length": "1" } }).get())).toBe(
    "PUT / héllo",
  );
});

it.each([
  [9, ["hello"]],
  [3, ["hello"]],
  [5, ["hello", "!"]],
  [100_000, ["a".repeat(100_000), "!"]],
  [0, ["hello"]],
])("never completes a request whose body is not the %i bytes that it was said to be", async (length, texts) => {
  const arrived = gate<string>();
  const { port } = await listen((socket) => {
    const chunks = [];
    socket.on("data", (chunk) => chunks.push(chunk)).on("close", () => arrived.open(`${Buffer.concat(chunks)}`));
  });
  const body = { length, chunks: () => texts.map((text) => Buffer.from(text)) };
  expect(await codeOf(sending({ url: `http://127.0.0.1:${port}`, method: "PUT", body }).get())).toBe("Integrity");
  // With a length of 0 any head would be a whole request, so the server is not even dialled.
  if (length > 0) expect((await arrived.opened).split("\r\n\r\n")[1].length).toBeLessThan(length);
});

it.each([
  [{ url: "ftp://127.0.0.1/" }, "InvalidUrl"],
  [{ url: "http://me:s3cret@127.0.0.1/" }, "InvalidUrl"],
  [{ path: "/a b\r\nX: y" }, "InvalidUrl"],
  [{ method: "GET / HTTP/1.1\r\nX:" }, "Failed"],
  [{ headers: { X: "a\r\nY: b" } }, "Failed"],
  [{ body: { text: "a" } }, "Failed"],
])("refuses %j, and sends nothing", async ({ path = "/", ...options }, code) => {
  const server = await echo();
  const error = await failure(sending({ url: server.url + path, ...options }).get());
  expect([error.code, error.message.includes("s3cret"), server.heard]).toEqual([code, false, []]);
});

it("gives the error that a status stands for", async () => {
  const { url } = await startHttp((_, response) => response.writeHead(503, { "Retry-After": "2" }).end());
  expect(await failure(sending({ url }).get())).toMatchObject({
    temporary: true,
    retryAfter: 2000,
    detail: expect.stringMatching(/^503/),
  });
});

it("keeps one connection for an instance, and ends it when the instance closes", async () => {
  const server = await echo();
  const ended = gate();
  server.server.on("connection", (socket) => once(socket, "close").then(ended.open, ended.open));
  server.server.keepAliveTimeout = 0;
  const at = sending({ url: server.url });
  await Promise.all([at.get(), at.get(), at.close(), ended.opened]);
  expect([server.heard.length, server.counts.connections]).toEqual([2, 1]);
});

it.each([
  ["GET", 3],
  ["POST", 2],
])("after a kept connection drops under a %s, has sent %i in all", async (method, count) => {
  const server = await startHttp((_, response) => (server.heard.length === 2 ? response.destroy() : response.end()));
  const at = sending({ url: server.url, method });
  await Promise.allSettled([at.get(), at.get()]);
  expect(server.heard.length).toBe(count);
});

it("obeys the proxy and the pin, but holds no third party to the pin", async () => {
  const [{ url, ca, port }, proxy] = [await echo({ tls: true }), await startProxy("socks5")];
  const settings = { proxy: proxy.url, "tls.ca": ca, "tls.pin": "ab".repeat(32) };
  const options = { url, thirdParty: true };
  const at = sending(options, settings);
  expect([await textOf(at.get()), proxy.targets]).toEqual(["GET / ", [`127.0.0.1:${port}`]]);
  options.thirdParty = false;
  expect(await codeOf(at.get())).toBe("Untrusted");
});

it.each([
  ["obeys", (heard, response) => sendFile(heard, response, Buffer.from("0123456789")), "234"],
  ["ignores", (_, response) => response.end("0123456789"), "234"],
  ["answers 404 to", (_, response) => response.writeHead(404).end("no such page"), "NotFound"],
  ["redirects", (_, response) => response.writeHead(302, { Location: "/b" }).end("moved away"), "Failed"],
])("reads a range from a server that %s it", async (_, script, outcome) => {
  const { url } = await startHttp(script);
  const at = operatorOn((context) => ({
    traits: { rangedReads: true },
    operationGet: (request) =>
      readHttpRange(request, (range) => httpRequest(context, { ...request, url, headers: { Range: range } })),
  }));
  const read = at.read("a", { offset: 2, length: 3 }).toArray();
  expect(await read.then((chunks) => `${Buffer.concat(chunks)}`).catch(({ code }) => code)).toBe(outcome);
});
