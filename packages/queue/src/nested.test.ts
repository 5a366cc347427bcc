import { UrlOperator } from "urlop";
import { expect, it } from "vitest";
import { codeOf, failure, textOf } from "../../../test/support/library.ts";
import { scratch, writeTree } from "../../../test/support/trees.ts";
import { flipped, wrappingRegistry } from "../../../test/support/wrappers.ts";
import { specOf } from "./job-spec.ts";
import { confine } from "./worker/confine.ts";

it.each([
  "flip:ftp://ann:hunter2@host/a!/b",
  "flip:flip:sftp://ann:hunter2@host/a!/b!/c",
  "flip:ftp://ann:12!/hunter2@host/a",
  "flip:https://ghp_hunter2@host/a!/b",
  "flip:https://host/a?key=hunter2!/b",
])("does not store the secret in %s", async (url) => {
  const error = await failure(specOf("copy", [url], "to", {}));
  expect([error.code, error.message.includes("hunter2")]).toEqual(["InvalidUrl", false]);
});

it.each([
  ["flip:dir!/a%21/*.txt", `flip:${process.cwd()}/dir!/a%21/*.txt`],
  ["flip:pack:./x.pack!/a!/", `flip:pack:${process.cwd()}/x.pack!/a!/`],
  ["flip:ftp://ann@host/a!/b", "flip:ftp://ann@host/a!/b"],
  ["ftp://host/wow!/b", "ftp://host/wow!/b"],
])("stores %s so that a worker in another directory finds it", async (url, stored) => {
  expect((await specOf("copy", [url], "to", {})).from).toEqual([stored]);
});

it("holds INNER to a worker's roots, links followed", async () => {
  const top = writeTree(scratch(), { "root/a": "in", "root/out": { link: "../other" }, "other/a": "out" });
  const registry = wrappingRegistry().createChild();
  confine(registry, [`${top}/root`]);
  const get = (url) => new UrlOperator(url, { registry }).get();
  expect(await textOf(get(`flip:${top}/root!/a`))).toBe(flipped("in"));
  for (const url of [`flip:${top}/other!/a`, `flip:flip:${top}!/other!/a`, `flip:${top}/root!/out/a`])
    expect(await codeOf(get(url))).toBe("PermissionDenied");
});
