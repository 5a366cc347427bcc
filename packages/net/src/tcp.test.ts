import dns from "node:dns/promises";
import { text } from "node:stream/consumers";
import { connectTcp } from "urlop/net";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { codeOf, failure } from "../../../test/support/library.ts";
import { closedPort, listen, socketPair } from "../../../test/support/sockets.ts";
import { noise } from "../../../test/support/trees.ts";
import { unsentBytes } from "../../core/src/socket/writer.ts";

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
