import { type GetRequest, ignoreErrors, withTimeout } from "@urlop/core";
import { chunksOf, noise } from "../data.ts";
import { demand, demandBytes, errorOf } from "../demand.ts";
import { type Rule, Unobservable } from "../rule.ts";
import { LOCK_WAIT_MS, type TestCase } from "../test-case.ts";

/** Demands that what a put has left is right as far as a resumed transfer would trust it. */
function demandSound(test: TestCase, partial: Buffer, sent: Buffer, when: string): void {
  const sound = test.traits.soundBytes?.(partial.length) ?? partial.length;
  demand(
    partial.subarray(0, sound).equals(sent.subarray(0, sound)),
    `${when}, the file has ${partial.length} bytes, and the first ${sound} are not all right; see soundBytes`,
  );
}

/** The rules for reading and writing parts of a file. */
export const rangeRules: Rule[] = [
  {
    says: "with rangedReads, a get obeys offset and length, together and alone",
    needs: ["rangedReads", "operationGet"],
    async check(test) {
      const { path } = await test.sample(Math.min(test.largeSize, 2_500_000));
      const bytes = await test.raw.get(path);
      const { length: size } = bytes;
      const third = Math.floor(size / 3);
      const ranges: Partial<GetRequest>[] = [
        { length: 7 },
        { offset: 1 },
        { offset: 0, length: size + 1 },
        { offset: 65_535, length: 2 },
        { offset: 65_536, length: 65_536 },
        { offset: third, length: third + 1, reuseChunks: true },
        { offset: third, length: 1000, isPart: true },
        { offset: Math.max(0, size - 3), length: 3 },
        { offset: third, length: 0 },
        { offset: size },
        { offset: size + 5 },
      ];
      for (const range of ranges) {
        const { offset = 0, length = size, isPart } = range;
        const got = await test.raw.get(path, range).catch(ignoreErrors(...(isPart ? ["Unsupported" as const] : [])));
        if (got) demandBytes(got, bytes.subarray(offset, offset + length), `the range ${JSON.stringify(range)}`);
      }
    },
  },
  {
    says: "with resumableWrites, a put at an offset keeps what comes before it, and writes from there",
    needs: ["resumableWrites", "operationPut", "operationGet"],
    async check(test) {
      const path = test.path("file");
      let file = Buffer.alloc(0);
      // A new file, a start over, two resumptions from the end, and one from before the end.
      for (const [offset = 0, size = 0] of [
        [0, 1000],
        [0, 50_001],
        [50_001, 131_072],
        [131_072, 200_000],
        [70_003, 260_000],
      ]) {
        const data = noise(size - offset, `${size}`);
        const put = test.raw.put(path, chunksOf(data), { offset, size });
        // Only soundBytes makes a transfer go back from the end. Without it, a store that can only append may fail.
        if (offset > 0 && offset < file.length && !test.traits.soundBytes && (await errorOf(put))) return;
        const receipt = await put.catch(ignoreErrors("Unsupported"));
        if (!receipt && file.length === 0) throw new Unobservable("the server takes no offset");
        if (receipt) file = Buffer.concat([file.subarray(0, offset), data]);
        demandBytes(await test.raw.get(path), file, `after a put at ${offset}, the file`);
        const { storedSize = size } = receipt ?? {};
        demand(
          storedSize === size || test.traits.inexactSizes,
          `storedSize is ${storedSize} for a file of ${size} bytes`,
        );
      }
    },
  },
  {
    says: "what an interrupted put leaves is right, as far as soundBytes says or else to its end",
    needs: [["resumableWrites", "soundBytes"], "operationPut", "operationGet"],
    async check(test) {
      for (const size of [0, 1, 1000, 65_537, 10_000_001, 2 ** 33]) {
        const sound = test.traits.soundBytes?.(size) ?? size;
        demand(Number.isInteger(sound) && sound >= 0 && sound <= size, `soundBytes(${size}) is ${sound}`);
      }
      const bytes = noise(1_200_000);
      for (const [cut, chunkSize] of [
        [3000, 1000],
        [131_072, 32_768],
        [1_100_000, 100_000],
      ] as const) {
        const path = test.path(`${cut}`);
        let midway: Awaited<ReturnType<TestCase["peek"]>>;
        async function* data(): AsyncGenerator<Uint8Array> {
          yield* chunksOf(bytes.subarray(0, cut), chunkSize);
          // This is what a crash would leave, with no chance to tidy up.
          midway = await test.peek(path);
          throw new Error("the source failed");
        }
        await errorOf(test.put(path, bytes, { data: data(), offset: test.traits.resumableWrites ? 0 : undefined }));
        if (Buffer.isBuffer(midway)) demandSound(test, midway, bytes, "during a put");
        const left = await test.peek(path);
        if (Buffer.isBuffer(left)) demandSound(test, left, bytes, "after a put that was cut");
      }
    },
  },
  {
    says: "with scatteredWrites, a part leaves the other bytes alone, in any order and side by side",
    needs: ["scatteredWrites", "operationPut", "operationGet"],
    async check(test) {
      const [path, bytes] = [test.path("file"), noise(600_000)];
      const putPart = (start: number, end: number, data = chunksOf(bytes.subarray(start, end))): Promise<unknown> =>
        test.raw.put(path, data, { offset: start, isPart: true });
      await test.raw.put(path, chunksOf(bytes.subarray(0, 100_000)), { size: 100_000 });
      if (!(await putPart(500_000, 600_000).catch(ignoreErrors("Unsupported"))))
        return demandBytes(await test.raw.get(path), bytes.subarray(0, 100_000), "after a refused part, the file");
      await putPart(100_000, 200_001);
      await putPart(0, 50_000);

      let inner: Promise<unknown> = Promise.resolve();
      async function* aroundAnother(): AsyncGenerator<Uint8Array> {
        yield* chunksOf(bytes.subarray(200_001, 300_000));
        inner = putPart(400_000, 500_000);
        await withTimeout(errorOf(inner), LOCK_WAIT_MS);
        yield* chunksOf(bytes.subarray(300_000, 400_000));
      }
      await putPart(200_001, 400_000, aroundAnother());
      await inner;
      demandBytes(await test.raw.get(path), bytes, "the file that was put in parts");
    },
  },
];
