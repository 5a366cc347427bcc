import fs from "node:fs";
import { copy, move, sync, UrlError } from "urlop";
import { expect, it } from "vitest";
import { failure, operatorAt, testRegistry } from "../../../test/support/library.ts";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";

/** Every put of a file called b fails with this code. */
const failing = (code) => ({
  retryFor: 0,
  registry: testRegistry().use((inner) => ({
    ...inner,
    operationPut: (request) =>
      /\/b(\.|$)/.test(request.path) ? Promise.reject(new UrlError(code, "no")) : inner.operationPut(request),
    operationRename: (request) =>
      request.path.includes("/src")
        ? Promise.reject(new UrlError("Unsupported", "another disk"))
        : inner.operationRename(request),
  })),
});

it.each([copy, move])("goes on in the directory that an interrupted $name made", async (transfer) => {
  const root = writeTree(scratch(), { "src/a": "1", "src/b": "2" });
  await failure(transfer(`${root}/src`, `${root}/new`, failing("Connection")));
  await transfer(`${root}/src`, `${root}/new`);
  const left = transfer === copy ? { "src/a": "1", "src/b": "2" } : {};
  expect(readTree(root)).toEqual({ ...left, "new/a": "1", "new/b": "2" });
});

it("goes on in the directory that an interrupted copy in place made", async () => {
  const root = writeTree(scratch(), { "src/a": "1", "src/b": "2" });
  await failure(copy(`${root}/src`, `${root}/new`, { ...failing("Connection"), inPlace: true }));
  await copy(`${root}/src`, `${root}/new`, { inPlace: true });
  expect(readTree(`${root}/new`)).toEqual({ a: "1", b: "2" });
});

it("copies into the directory once the first copy is over, or is of another source", async () => {
  const root = writeTree(scratch(), { "src/b": "2", "other/c": "3" });
  await failure(copy(`${root}/src`, `${root}/new`, failing("Connection")));
  for (const name of ["other", "src", "src"]) await copy(`${root}/${name}`, `${root}/new`);
  expect(readTree(`${root}/new`)).toEqual({ b: "2", "other/c": "3", "src/b": "2" });
});

it("reads version 1 of the marker of an unfinished copy", async () => {
  const source = operatorAt("mem://fixture/");
  await Promise.all([source.mkdir("src"), source.put("src/a", "1")]);
  const root = writeTree(scratch(), { "new/urlop-unfinished.f3fce774ffdf6c57.partial": null });
  await copy("mem://fixture/src", `${root}/new`);
  expect(readTree(root)).toEqual({ "new/a": "1" });
});

it("does not go on in a directory that has been made anew, or for another kind of transfer", async () => {
  const root = writeTree(scratch(), { "src/a": "1", "src/b": "2" });
  for (const name of ["anew", "moved"]) await failure(copy(`${root}/src`, `${root}/${name}`, failing("Connection")));
  fs.rmSync(`${root}/anew`, { recursive: true });
  await copy(`${root}/src`, `${writeTree(root, { "anew/a": "precious" })}/anew`);
  await move(`${root}/src`, `${root}/moved`);
  expect(readTree(root)).toMatchObject({ "anew/a": "precious", "anew/src/a": "1", "moved/src/b": "2" });
});

it("leaves the marker out of a copy of the unfinished directory, and has a sync clear it", async () => {
  const root = writeTree(scratch(), { "src/a": "1", "src/b": "2" });
  await failure(copy(`${root}/src`, `${root}/new`, failing("Connection")));
  await copy(`${root}/new`, `${root}/again`);
  await sync(`${root}/src`, `${root}/new`, { delete: true });
  expect([readTree(`${root}/again`), readTree(`${root}/new`)]).toEqual([{ a: "1" }, { a: "1", b: "2" }]);
});
