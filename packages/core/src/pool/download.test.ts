import { once } from "node:events";
import { buffer } from "node:stream/consumers";
import { expect, it } from "vitest";
import { failure, operatorOn } from "../../../../test/support/library.ts";
import { noise } from "../../../../test/support/trees.ts";

const [MIB, CHUNK] = [2 ** 20, 65_536];
const FILE = noise(4 * MIB);

/** Pauses a read on each of a host's connections, and counts the bytes that the host has sent. */
async function pausedReads(connections, announcesSize, options) {
  const sent = { bytes: 0 };
  const factory = () => ({
    operationStat: async () => ({ name: "a", type: "file" }),
    async *operationGet({ announceSize }) {
      if (announcesSize) announceSize(FILE.length);
      for (let at = 0; at < FILE.length; at += CHUNK, sent.bytes += CHUNK) yield FILE.subarray(at, at + CHUNK);
    },
  });
  const operator = operatorOn(factory, { connections, ...options });
  const streams = Array.from({ length: connections }, () => operator.read("a"));
  await Promise.all(streams.map((stream) => once(stream, "readable")));
  return { operator, streams, sent };
}

it.each([true, false])("drains paused reads only up to spoolLimit, with announced sizes: %s", async (announcesSize) => {
  const { operator, streams, sent } = await pausedReads(4, announcesSize, { spoolLimit: "5M" });
  await operator.stat("a");
  expect(sent.bytes).toBeLessThan(6 * MIB);
  for (const stream of streams) expect((await buffer(stream)).equals(FILE)).toBe(true);
});

it.each([true, false])("fails a paused read that does not fit, to let others through: %s", async (announcesSize) => {
  const { operator, streams, sent } = await pausedReads(1, announcesSize, { spoolLimit: "1M", timeout: 1000 });
  await operator.stat("a");
  expect(sent.bytes).toBeLessThan(2 * MIB);
  expect(await failure(buffer(streams[0]))).toMatchObject({
    code: "LimitExceeded",
    message: expect.stringContaining("spoolLimit"),
  });
});

it("goes on whole from the server after the part that was drained", async () => {
  const { operator, streams, sent } = await pausedReads(1, false, { spoolLimit: "1M" });
  const waiting = operator.stat("a");
  await expect.poll(() => sent.bytes, { timeout: 20_000 }).toBeGreaterThan(MIB);
  expect((await buffer(streams[0])).equals(FILE)).toBe(true);
  await waiting;
});
