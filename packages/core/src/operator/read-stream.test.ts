import { once } from "node:events";
import { text } from "node:stream/consumers";
import { describe, expect, it } from "vitest";
import { failure, gate, operatorAt, operatorOn, textOf } from "../../../../test/support/library.ts";
import { freshVolume, noise, scratch, writeTree } from "../../../../test/support/trees.ts";

describe("read", () => {
  it("waits for earlier operations, and can feed a later one, even of its own file", async () => {
    const operator = operatorAt(freshVolume());
    operator.put("a", "0123456789");
    operator.put("b", operator.read("a", { offset: 2, length: 3 }));
    operator.put("a", operator.read("a", { offset: 8 }));
    expect([await textOf(operator.get("b")), await textOf(operator.get("a"))]).toEqual(["234", "89"]);
  });

  it("cuts a range itself for a protocol that cannot", async () => {
    const operator = operatorOn(() => ({
      async *operationGet() {
        yield* ["012", "345", "678"].map((part) => Buffer.from(part));
      },
    }));
    expect(await text(operator.read("", { offset: 2, length: 5 }))).toBe("23456");
    expect(await text(operator.read("", { offset: 20 }))).toBe("");
    expect((await failure(text(operator.read("", { offset: -1 })))).message).toMatch(/offset/);
  });

  it("takes no more than its consumer does, and closes the source when destroyed", async () => {
    let chunks = 0;
    const closed = gate();
    const operator = operatorOn(() => ({
      async *operationGet() {
        try {
          for (; ; chunks++) yield Buffer.alloc(65536);
        } finally {
          closed.open();
        }
      },
      operationMkDir: async () => {},
    }));
    const stream = operator.read();
    await once(stream, "readable");
    await operator.mkdir("a turn of the queue");
    stream.destroy();
    await closed.opened;
    expect(chunks).toBeLessThan(3);
  });

  it("is let finish by close if it is being read, and destroyed if not", async () => {
    const operator = operatorAt(writeTree(scratch(), { big: noise(2_000_000) }));
    const [unread, abandoned] = [operator.read("big"), operator.read("big")];
    await abandoned[Symbol.asyncIterator]().next();
    const reading = operator.read("big").toArray();
    await operator.close();
    expect([unread.destroyed, abandoned.destroyed, Buffer.concat(await reading).length]).toEqual([
      true,
      true,
      2_000_000,
    ]);
  });
});
