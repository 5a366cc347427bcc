import dns from "node:dns/promises";
import { once } from "node:events";
import { Duplex, PassThrough } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import fc from "fast-check";
import {
  asciiLayer,
  connectTcp,
  proxyLayer,
  RateLimiter,
  rateLimitLayer,
  selfSignedCertificate,
  shutdown,
  tlsLayer,
  tlsServerLayer,
} from "urlop/net";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { codeOf, failure, gate } from "../../../test/support/library.ts";
import { closedPort, listen, socketPair, startProxy } from "../../../test/support/sockets.ts";
import { noise, summarise } from "../../../test/support/trees.ts";
import { fromNetworkAscii, toNetworkAscii } from "./ascii.ts";
import { isExempt } from "./proxy/address.ts";
import { unsentBytes } from "./send-queue.ts";

// A name with two addresses, which the machine's own resolver cannot be relied on to have.
beforeEach(() => {
  const lookup = vi
    .spyOn(dns, "lookup")
    .mockImplementation(async (host) =>
      host === "two.test"
        ? [{ address: "127.0.0.9" }, { address: "127.0.0.1" }]
        : Promise.reject(Object.assign(new Error(), { code: "ENOTFOUND" })),
    );
  return () => lookup.mockRestore();
});

describe("TCP", () => {
  it("tries each address in turn, with an event for each", async () => {
    const { port } = await listen((socket) => socket.end(socket.remoteAddress));
    const events = [];
    const socket = await connectTcp({
      host: "two.test",
      port,
      localAddress: "127.0.0.5",
      onEvent: (event) => events.push(event),
    });
    expect(await text(socket)).toBe("127.0.0.5");
    expect(events.map(({ type, address }) => `${type} ${address ?? ""}`)).toEqual([
      "hostFound ",
      "attempt 127.0.0.9",
      "attemptFailed 127.0.0.9",
      "attempt 127.0.0.1",
    ]);
  });

  it("names the cause of a failure", async () => {
    const port = await closedPort();
    expect(await failure(connectTcp({ host: "127.0.0.1", port }))).toMatchObject({
      code: "Connection",
      message: `cannot connect to 127.0.0.1:${port}: connection refused`,
    });
    expect(await codeOf(connectTcp({ host: "none.test", port }))).toBe("HostNotFound");
    expect((await failure(connectTcp({ host: "127.0.0.1", port, family: 6 }))).message).toMatch(/not an IPv6 address/);
    expect(await codeOf(connectTcp({ host: "127.0.0.1", port, signal: AbortSignal.abort() }))).toBe("Stopped");
  });

  it("sees what the kernel has yet to send", async () => {
    const [near] = await socketPair();
    expect(await unsentBytes(near)).toBe(0);
    near.write(noise(20_000_000), () => {});
    expect(await unsentBytes(near)).toBeGreaterThan(0);
  });
});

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

it.each([
  ["*", "a.test", true],
  ["example.org", "ftp.example.org", true],
  [".example.org", "example.org", true],
  ["example.org", "badexample.org", false],
  ["a, 127.0.0.0/8", "127.0.0.9", true],
  ["127.0.0.1", "127.0.0.10", false],
  ["::1", "[::1]", true],
  ["h:21", "h", true],
  ["h:22", "h", false],
  ["", "h", false],
])("noProxy %j exempts %s: %s", (list, host, expected) => expect(isExempt(list, host, 21)).toBe(expected));

describe("ASCII", () => {
  const chunks = fc.array(fc.string({ unit: fc.constantFrom("\r", "\n", "a", "\xff"), maxLength: 4 }));
  const through = async (convert, parts) =>
    (await buffer(convert(parts.map((part) => Buffer.from(part, "latin1"))))).toString("latin1");

  it("gives the same result across any chunk boundary", async () => {
    await fc.assert(
      fc.asyncProperty(chunks, async (parts) => {
        expect(await through(toNetworkAscii, parts)).toBe(parts.join("").replace(/(?<!\r)\n/g, "\r\n"));
        expect(await through(fromNetworkAscii, parts)).toBe(parts.join("").replaceAll("\r\n", "\n"));
      }),
      { numRuns: 1000 },
    );
  });

  it("works over a stream that is no socket", async () => {
    const [incoming, outgoing] = [new PassThrough(), new PassThrough()];
    const layer = asciiLayer(Duplex.from({ readable: incoming, writable: outgoing }));
    layer.end("a\nb\r\nc\r");
    incoming.end("x\r\ny\r");
    expect(await Promise.all([text(outgoing), text(layer.iterator({ destroyOnReturn: false }))])).toEqual([
      "a\r\nb\r\nc\r",
      "x\ny\r",
    ]);
  });

  it("passes on an error, and its own destruction", async () => {
    const [near, far] = await socketPair();
    const layer = asciiLayer(near);
    far.resetAndDestroy();
    await expect(text(layer)).rejects.toMatchObject({ code: "ECONNRESET" });
    const [other] = await socketPair();
    asciiLayer(other).destroy();
    expect(other.destroyed).toBe(true);
  });
});

it.each(["proxy tls rate ascii", "proxy rate tls ascii", "rate proxy tls", "tls ascii rate", "tls tls"])(
  "shuts down the stack %s with no byte lost",
  async (order) => {
    const identity = await selfSignedCertificate({ hosts: ["real.test"] });
    const received = gate();
    const layers = order.split(" ");
    const server = await listen(
      async (socket) => {
        let stream = socket;
        for (const _ of layers.filter((name) => name === "tls")) stream = await tlsServerLayer(stream, identity);
        stream.write("unread by the client");
        received.open(await buffer(stream.iterator({ destroyOnReturn: false })));
        stream.end();
      },
      { allowHalfOpen: true },
    );
    const proxy = await startProxy("socks5");
    const apply = {
      proxy: (stream) => proxyLayer(stream, { proxy: proxy.url, host: "real.test", port: server.port }),
      tls: (stream) => tlsLayer(stream, { host: "real.test", ca: identity.cert }),
      rate: (stream) => rateLimitLayer(stream, new RateLimiter({ upload: "20M", download: "20M" })),
      ascii: asciiLayer,
    };
    let stream = await connectTcp({ host: "127.0.0.1", port: layers.includes("proxy") ? proxy.port : server.port });
    for (const name of layers) stream = await apply[name](stream);
    const sent = Buffer.from(noise(2_000_000).toString("hex"));
    stream.write(sent);
    await shutdown(stream);
    expect(summarise(await received.opened)).toBe(summarise(sent));
  },
);
