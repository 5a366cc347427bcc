import fs from "node:fs";
import { copy } from "urlop";
import { expect, it, onTestFinished, vi } from "vitest";
import { namesOf, operatorAt, testRegistry } from "../../../../test/support/library.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";

it("reuses a listing until the operator changes something or the time is up", async () => {
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  const root = writeTree(scratch(), { a: "" });
  const operator = operatorAt(root, { cacheTime: "1m" });
  (await operator.listChildren())[0].name = "changed by the caller";
  writeTree(root, { b: "" });
  expect(await namesOf(operator.listChildren())).toEqual(["a"]);
  await operator.put("c", "");
  expect(await namesOf(operator.listChildren())).toEqual(["a", "b", "c"]);
  fs.rmSync(`${root}/a`);
  vi.advanceTimersByTime(60_001);
  expect(await namesOf(operator.listChildren())).toEqual(["b", "c"]);
});

it("is off by default", async () => {
  const root = scratch();
  const operator = operatorAt(root);
  await operator.listChildren();
  writeTree(root, { a: "" });
  expect(await namesOf(operator.listChildren())).toEqual(["a"]);
});

it("is never read by a transfer, and is cleared by one", async () => {
  const registry = testRegistry({ settings: { cacheTime: "1h" } });
  const root = writeTree(scratch(), { "from/a": "1", to: null });
  const [from, to] = [operatorAt(`${root}/from`, { registry }), operatorAt(`${root}/to`, { registry })];
  await Promise.all([from.listChildren(), to.listChildren()]);
  writeTree(root, { "from/b": "2" });
  await copy(from, to);
  expect(readTree(`${root}/to`)).toEqual({ "from/a": "1", "from/b": "2" });
  expect(await namesOf(to.listChildren())).toEqual(["from"]);
});

it("is cleared by its registry on demand", async () => {
  const [root, registry] = [scratch(), testRegistry()];
  const operator = operatorAt(root, { registry, cacheTime: "1h" });
  await operator.listChildren();
  writeTree(root, { a: "" });
  expect(await namesOf(operator.listChildren())).toEqual([]);
  registry.clearCache();
  expect(await namesOf(operator.listChildren())).toEqual(["a"]);
});
