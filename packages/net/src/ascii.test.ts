import { Duplex, PassThrough } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import fc from "fast-check";
import { asciiLayer } from "urlop/net";
import { describe, expect, it } from "vitest";
import { socketPair } from "../../../test/support/sockets.ts";
import { fromNetworkAscii, toNetworkAscii } from "./ascii.ts";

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
