import { posix } from "node:path";
import { buffer } from "node:stream/consumers";
import { collect, noise } from "../data.ts";
import { demand, demandBytes, demandCode, errorOf } from "../demand.ts";
import type { Rule } from "../rule.ts";

/** The core's rules for a file's bytes. */
export const contentRules: Rule[] = [
  {
    says: "a get gives back what was put: nothing, one byte, or every kind of byte",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      for (const bytes of [
        Buffer.alloc(0),
        Buffer.of(0),
        Buffer.concat([Buffer.from("\r\n.\r\n\n\r"), noise(70_001)]),
      ]) {
        await test.operator.put(test.path(`${bytes.length}`), bytes);
        demandBytes(await test.operator.get(test.path(`${bytes.length}`)), bytes, `a file of ${bytes.length} bytes`);
      }
    },
  },
  {
    says: "a put replaces all of a longer file",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const { path } = await test.sample(1000);
      await test.put(path, "short");
      demandBytes(await test.operator.get(path), Buffer.from("short"), "the replaced file");
    },
  },
  {
    says: "a large stream of unknown size arrives whole",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const bytes = noise(test.largeSize);
      async function* uneven(): AsyncGenerator<Uint8Array> {
        for (let at = 0, size = 1; at < bytes.length; at += size, size = ((size * 31 + 7) % 300_000) + 1)
          yield bytes.subarray(at, at + size);
      }
      await test.operator.put(test.path("large"), uneven());
      demandBytes(await buffer(test.operator.read(test.path("large"))), bytes, "the large file");
    },
  },
  {
    says: "a put that has resolved can be read at once, and whole, on another connection",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const { observer, signal } = test;
      const path = test.path("file");
      // The first round connects the observer, so that the later ones leave a late write no time to catch up.
      for (const bytes of [noise(10), noise(200_000), noise(200_000, "other"), Buffer.alloc(0)]) {
        await test.put(path, bytes);
        demandBytes(await collect(observer.get(test.locate(path), { signal })), bytes, "the file that was just put");
      }
    },
  },
  {
    says: "a put's hints change none of its bytes, and its receipt is true",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const bytes = Buffer.concat([Buffer.alloc(70_000), noise(1000), Buffer.alloc(140_000)]);
      const hints = [{}, { size: undefined }, { sparse: true }, { durable: true, once: true, permissions: 0o644 }];
      for (const [at, fields] of hints.entries()) {
        const path = test.path(`${at}`);
        const { storedSize = bytes.length, unseen } = await test.put(path, bytes, fields);
        await test.demandFile(path, bytes, `a file that was put with ${JSON.stringify(fields)}`);
        demand(
          storedSize === bytes.length || test.traits.inexactSizes,
          `storedSize is ${storedSize} for a file of ${bytes.length} bytes`,
        );
        demand(unseen !== "missing", "the receipt says that the file is missing, and it is there");
      }
    },
  },
  {
    says: "an exclusive put that is refused leaves the old file",
    needs: ["operationPut", "operationGet"],
    async check(test) {
      const path = test.path("file");
      await test.put(path, "old", { exclusive: true });
      const refusal = await errorOf(test.put(path, "newer", { exclusive: true }));
      demand(!refusal || refusal.code === "AlreadyExists", `it failed with ${refusal?.code}, and not AlreadyExists`);
      await test.demandFile(
        path,
        refusal ? "old" : "newer",
        `after a put that ${refusal ? "failed" : "succeeded"}, the file`,
      );
    },
  },
  {
    says: "a yielded chunk is not written to again, unless the request has reuseChunks",
    needs: ["operationGet"],
    async check(test) {
      const { path } = await test.sample(1_000_000);
      const chunks: Uint8Array[] = [];
      const bytes = await test.raw.borrow(path, async (instance, request) => {
        const copies: Buffer[] = [];
        for await (const chunk of instance.operationGet(request)) {
          chunks.push(chunk);
          copies.push(Buffer.from(chunk));
        }
        return Buffer.concat(copies);
      });
      demandBytes(Buffer.concat(chunks), bytes, "the chunks, looked at after the last,");
      demandBytes(await test.raw.get(path, { reuseChunks: true }), bytes, "the file, read with reuseChunks,");
      if (test.has("operationPut")) {
        await test.put(path, noise(1_000_000, "other"));
        await test.get(path);
      }
      demandBytes(Buffer.concat(chunks), bytes, "the chunks, looked at after later requests,");
    },
  },
  {
    says: "a range gives exactly its bytes, and is cut short at the end",
    needs: ["operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(300_000);
      const { length: size } = bytes;
      const half = Math.floor(size / 2);
      for (const [offset = 0, length] of [
        [0, 1],
        [1, half],
        [half],
        [Math.max(0, size - 1), 10],
        [size],
        [size + 5, 1],
        [half, 0],
      ]) {
        const wanted = bytes.subarray(offset, length === undefined ? undefined : offset + length);
        demandBytes(
          await buffer(test.operator.read(path, { offset, length })),
          wanted,
          `the range of ${length ?? "all"} from ${offset}`,
        );
      }
    },
  },
  {
    says: "a get of what is not there fails with NotFound, and the next works",
    needs: ["operationGet"],
    async check(test) {
      const { path, bytes } = await test.sample(10);
      const beside = path === "" ? test.operator.cdUp() : test.operator;
      await demandCode(beside.get(posix.join(posix.dirname(path), "987654321")), "a get of a missing file", "NotFound");
      await (beside === test.operator || beside.close());
      demandBytes(await test.operator.get(path), bytes, "the file");
    },
  },
];
