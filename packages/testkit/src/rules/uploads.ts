import { setImmediate as nextTurn } from "node:timers/promises";
import { ignoreErrors, type PutRequest, stopped } from "@urlop/core";
import { chunksOf, noise } from "../data.ts";
import { demand, demandBytes, errorOf, eventually } from "../demand.ts";
import type { Rule } from "../rule.ts";
import type { TestCase } from "../test-case.ts";

/** A size at which a store may turn to another way of uploading, such as in parts. */
const bigSize = (test: TestCase): number => Math.min(test.largeSize, 9 * 1024 * 1024);

/** Demands that a look found one of the allowed states, or could not tell. */
function demandOneOf(seen: Buffer | "missing" | undefined, allowed: (Buffer | "missing")[], when: string): void {
  const matches = (state: Buffer | "missing"): boolean =>
    state === "missing" || seen === "missing" ? state === seen : seen?.equals(state) === true;
  demand(
    seen === undefined || allowed.some(matches),
    `${when}, ${seen === "missing" ? "the old file is gone" : `the name has a new file of ${seen?.length} bytes`}`,
  );
}

/** Gives every chunk in the same memory, and spoils it as soon as the next is asked for. */
async function* throughOneBuffer(bytes: Buffer, memory: Buffer, sizes: readonly number[]): AsyncGenerator<Uint8Array> {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = bytes.copy(memory, 0, at, at + (sizes[turn % sizes.length] ?? 1));
    yield memory.subarray(0, size);
    memory.fill(0xaa, 0, size);
    at += size;
  }
}

/** The rules for how a put takes its data. */
export const uploadRules: Rule[] = [
  {
    says: "with atomicPuts, nothing changes until the data has ended, or if it fails",
    needs: ["atomicPuts", "operationPut", "operationGet"],
    async check(test) {
      const small = noise(200_000);
      const cuts = [
        { bytes: small, sent: 0, size: undefined },
        { bytes: small, sent: 100_000, size: undefined },
        { bytes: small, sent: 100_000, size: small.length, isStopped: true },
        // A transfer checks its source after the last byte, and fails the data if that has changed.
        { bytes: small, sent: small.length, size: small.length },
        { bytes: noise(bigSize(test)), sent: bigSize(test), size: bigSize(test) },
      ];
      await test.putFiles("old");
      for (const { bytes, sent, size, isStopped } of cuts) {
        for (const [name, before] of [
          ["old", Buffer.from("old")],
          ["new", "missing"],
        ] as const) {
          const [path, stopper] = [test.path(name), new AbortController()];
          let midway: Awaited<ReturnType<TestCase["peek"]>>;
          async function* data(): AsyncGenerator<Uint8Array> {
            yield* chunksOf(bytes.subarray(0, sent));
            midway = await test.peek(path);
            if (isStopped) stopper.abort(stopped());
            throw isStopped ? stopper.signal.reason : new Error("the source failed");
          }
          await errorOf(test.put(path, bytes, { data: data(), size, signal: stopper.signal }));
          await eventually(() => test.spy.running > 0 && "a put whose data has failed is still running");
          demandOneOf(midway, [before], `after ${sent} bytes of a put whose data has not ended`);
          const after = await test.get(path).catch(ignoreErrors("NotFound"));
          demandOneOf(after ?? "missing", [before], `after a put whose data failed at ${sent} bytes`);
        }
      }
      const shown = test.has("operationListChildren") ? await test.entries() : [];
      demand(!shown.some(({ name }) => name === "new"), "a file whose put failed is listed");
    },
  },
  {
    says: "with atomicPuts, a reader finds the old file or the new one while it is replaced",
    needs: ["atomicPuts", "operationPut", "operationGet"],
    async check(test) {
      const [path, old, bytes] = [test.path("file"), noise(900), noise(1000, "new")];
      await test.put(path, old);
      demandOneOf(await test.peek(path), [old], "after a put");
      // Over a network, the last step is the server's work and not the plugin's.
      if (test.spy.resources.hasUsedNetwork) return;
      let isOver = false;
      const put = errorOf(test.put(path, bytes, { data: chunksOf(bytes, 100) })).finally(() => {
        isOver = true;
      });
      for (; !isOver; await nextTurn()) demandOneOf(await test.peek(path), [old, bytes], "during a put");
      const error = await put;
      if (error) throw error;
    },
  },
  {
    says: "with borrowsChunks, a put has finished with each chunk when it asks for the next",
    needs: ["borrowsChunks", "operationPut", "operationGet"],
    async check(test) {
      const memory = Buffer.alloc(2 * 1024 * 1024);
      const runs = [
        { size: 100, sizes: [100] },
        { size: 20_000, sizes: [1000, 1, 300] },
        { size: 600_000, sizes: [65_536] },
        { size: bigSize(test), sizes: [262_144, 17, memory.length, 16_384] },
      ];
      const { resumableWrites, scatteredWrites } = test.traits;
      for (const { size, sizes } of runs) {
        const bytes = noise(size, `${size}`);
        const ways: Partial<PutRequest>[] = [{ size }, {}];
        if (resumableWrites && size < 1_000_000) ways.push({ size, offset: 0 });
        if (scatteredWrites && size < 1_000_000) ways.push({ offset: 0, isPart: true });
        for (const [at, fields] of ways.entries()) {
          const path = test.path(`${size}-${at}`);
          const put = test.raw.put(path, throughOneBuffer(bytes, memory, sizes), fields);
          if (!(await (fields.offset === undefined ? put : put.catch(ignoreErrors("Unsupported"))))) continue;
          memory.fill(0xaa);
          demandBytes(await test.raw.get(path), bytes, "a file whose chunks were written over once they had been read");
        }
      }
    },
  },
  {
    says: "with buffersPuts, every byte goes through pace before it is stored",
    needs: ["buffersPuts", "operationPut"],
    async check(test) {
      const canGet = test.has("operationGet");
      for (const length of [1000, 300_000, bigSize(test)]) {
        for (const size of length > 300_000 ? [length] : [length, undefined]) {
          const [path, bytes] = [test.path(`${length}-${size}`), noise(length)];
          let paced = 0;
          let isEarly = false;
          async function* pace(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
            for await (const chunk of chunks) {
              const seen = paced === 0 && canGet ? await test.peek(path) : undefined;
              isEarly ||= Buffer.isBuffer(seen) && seen.equals(bytes);
              paced += chunk.length;
              yield chunk;
            }
          }
          await (canGet ? test.raw.put(path, chunksOf(bytes), { size, pace }) : test.put(path, bytes, { size, pace }));
          demand(paced >= length, `${paced} of ${length} bytes went through pace, so a rate limit would not hold`);
          demand(!isEarly, "the file was stored before its first byte had gone through pace");
          if (canGet) demandBytes(await test.raw.get(path), bytes, "the paced file");
        }
      }
    },
  },
];
