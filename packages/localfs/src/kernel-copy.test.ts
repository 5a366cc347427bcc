import * as fs from "node:fs";
import { copy } from "urlop";
import { expect, it } from "vitest";
import { testRegistry } from "../../../test/support/library.ts";
import { noise, readTree, scratch, setTime, summarise, writeTree } from "../../../test/support/trees.ts";

const bytes = noise(3_000_000);

/** Copies a file, and says which way its bytes went. */
async function copied({ mode = 0o644, options = {}, layer = undefined } = {}) {
  const root = writeTree(scratch(), { from: bytes });
  fs.chmodSync(`${root}/from`, mode);
  setTime(`${root}/from`, "2020-01-02T03:04:05Z");
  const ways = [];
  const registry = testRegistry();
  const { factory } = registry.registrationOf("file");
  registry.register("file", (context) => {
    const real = factory(context);
    const operationAccept = (request) =>
      real.operationAccept(request).then((receipt) => ways.push("kernel") && receipt);
    return { ...real, operationAccept, operationPut: (request) => ways.push("stream") && real.operationPut(request) };
  });
  if (layer) registry.use(layer);
  await copy(`${root}/from`, `${root}/to`, { registry, ...options });
  expect(readTree(root)).toEqual({ from: summarise(bytes), to: summarise(bytes) });
  return { ways, stats: fs.statSync(`${root}/to`) };
}

it("has the kernel copy a large file, with its time", async () => {
  const { ways, stats } = await copied();
  expect([ways, stats.mtime.toISOString()]).toEqual([["kernel"], "2020-01-02T03:04:05.000Z"]);
});

it("streams under a rate limit", async () => {
  expect((await copied({ options: { limitRate: "1G" } })).ways).toEqual(["stream"]);
});

it("streams a set-user-ID file, whose copy is not one", async () => {
  const { ways, stats } = await copied({ mode: 0o4755 });
  expect([ways, stats.mode & 0o7000]).toEqual([["stream"], 0]);
});

it("shows every byte to a user's layer, in chunks that it may keep", async () => {
  const kept = [];
  const layer = (inner) => ({
    ...inner,
    async *operationGet(request) {
      for await (const chunk of inner.operationGet(request)) yield kept[kept.push(chunk) - 1];
    },
  });
  expect((await copied({ layer })).ways).toEqual(["stream"]);
  expect(Buffer.concat(kept).equals(bytes)).toBe(true);
});
