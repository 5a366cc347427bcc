import { once } from "node:events";
import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { finished, pipeline } from "node:stream/promises";
import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, it } from "vitest";
import { codeOf, failure, gate, operatorAt, operatorOn, record } from "../../../../test/support/library.ts";
import { freshVolume, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

it("holds back its source while the protocol is busy", async () => {
  const [busy, free] = [gate(), gate()];
  let [made, stored] = [0, 0];
  const operator = operatorOn(() => ({
    async operationPut({ data }) {
      for await (const chunk of data) {
        busy.open();
        await free.opened;
        stored += chunk.length;
      }
    },
  }));
  function* source() {
    for (; made < 1000; made++) yield Buffer.alloc(65_536);
  }
  const piping = pipeline(Readable.from(source(), { objectMode: false }), operator.write("a"));
  await busy.opened;
  for (let turn = 0; turn < 50; turn++) await nextTurn();
  expect(made).toBeLessThan(20);
  free.open();
  await piping;
  expect(stored).toBe(65_536_000);
});

it("lets the writer reuse a buffer once it has been called back", async () => {
  const stored = gate();
  const operator = operatorOn(() => ({ operationPut: async ({ data }) => stored.open(await buffer(data)) }));
  const [stream, memory] = [operator.write("a"), Buffer.alloc(2)];
  for (const letter of "abc") await new Promise((resolve) => stream.write(memory.fill(letter), resolve));
  stream.end();
  expect(`${await stored.opened}`).toBe("aabbcc");
});

it("waits for earlier operations, holds up no later one, and is reported as a put", async () => {
  const operator = operatorAt(freshVolume());
  const changes = record(operator.itemChanged$);
  operator.mkdir("dir");
  const stream = operator.write("dir/a");
  stream.write("a");
  expect(await operator.exists("dir/a")).toBe(false);
  await finished(stream.end());
  expect(changes).toMatchObject([{ path: "dir/a", operation: { type: "put", path: "dir/a", state: "done" } }]);
});

it("fails a pipeline with the put's error, and keeps the old file if the source fails", async () => {
  const root = writeTree(scratch(), { a: "old" });
  const operator = operatorAt(root);
  const endless = new Readable({ read: () => endless.push(Buffer.alloc(65_536)) });
  expect(await failure(pipeline(endless, operator.write("missing/a")))).toMatchObject({ code: "NotFound" });
  async function* breaking() {
    yield Buffer.alloc(1_000_000);
    throw new Error("the source broke");
  }
  await expect(pipeline(breaking, operator.write("a"))).rejects.toThrow("the source broke");
  await operator.close();
  expect(readTree(root)).toEqual({ a: "old" });
});

it("keeps the old file of a protocol that cannot rename, and stores bytes as they come", async () => {
  let stored = "old";
  const operator = operatorOn(() => ({
    operationStat: async () => ({ name: "a", type: "file", size: stored.length }),
    async operationPut({ data }) {
      stored = "";
      for await (const chunk of data) stored += chunk;
    },
  }));
  const stream = operator.write("a");
  for (const part of ["one", "two", "three"]) await new Promise((resolve) => stream.write(part, resolve));
  await once(stream.destroy(), "close");
  expect(stored).toBe("old");
  await finished(operator.write("a").end("new"));
  expect(stored).toBe("new");
});

it("is stopped by its signal and by the operator, and is waited for by close once it has been ended", async () => {
  const root = scratch();
  const [operator, controller] = [operatorAt(root), new AbortController()];
  const streams = [operator.write("a", { signal: controller.signal }), operator.write("b")];
  await Promise.all(streams.map((stream) => new Promise((resolve) => stream.write("some", resolve))));
  controller.abort();
  expect(await codeOf(finished(streams[0]))).toBe("Stopped");
  operator.stop();
  expect(await codeOf(finished(streams[1]))).toBe("Stopped");
  operator.write("c").end("c");
  await operator.close();
  expect([readTree(root), await codeOf(finished(operator.write("d")))]).toEqual([{ c: "c" }, "Failed"]);
});
