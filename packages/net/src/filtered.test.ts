import { Duplex } from "node:stream";
import { asciiLayer, RateLimiter, rateLimitLayer } from "urlop/net";
import { SocketWriter } from "urlop/plugin";
import { describe, expect, it } from "vitest";

describe.each([
  ["asciiLayer", asciiLayer],
  ["rateLimitLayer", (stream) => rateLimitLayer(stream, new RateLimiter({ upload: "20M" }))],
])("%s", (_, layerOver) => {
  /** A stream that, like a full socket, reads a chunk's memory only some time after the write. */
  function slowStream() {
    const received = [];
    const stream = new Duplex({
      highWaterMark: 1,
      read() {},
      write: (chunk, _encoding, done) => void setImmediate(() => done(void received.push(`${chunk}`))),
    });
    return { stream, received };
  }

  it("has passed a chunk on when its write completes, so that the buffer can be reused", async () => {
    const { stream, received } = slowStream();
    const writer = new SocketWriter(layerOver(stream), { timeout: 0 });
    const buffer = Buffer.alloc(1);
    for (const letter of "abcdef") await writer.write(buffer.fill(letter));
    expect(received.join("")).toBe("abcdef");
  });

  it("fails the write that the stream below fails", async () => {
    const broken = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done(new Error("broken pipe")) });
    const layer = layerOver(broken).on("error", () => {});
    await expect(new SocketWriter(layer, { timeout: 0 }).write(Buffer.from("a"))).rejects.toThrow("broken pipe");
  });
});
