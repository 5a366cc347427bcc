import { expect, it } from "vitest";
import { bypassesOfGate } from "../scripts/gate-rule.ts";
import { wrongImports, wrongManifests } from "../scripts/imports.ts";
import { realmChecks } from "../scripts/realm-rule.ts";
import { REPOSITORY, start } from "./support/command.ts";
import { scratch, writeTree } from "./support/trees.ts";

const npmStart = (words, cwd) =>
  start(`${REPOSITORY}node_modules/.bin/tsx`, ["scripts/start.ts", ...words], {
    cwd: REPOSITORY,
    env: { INIT_CWD: cwd, HOME: cwd },
  }).ended;

it("runs the demo, which shows progress and checks its bytes", async () => {
  expect(await npmStart([], scratch())).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/100%[\s\S]*mem:[\s\S]*100%.*\nAll 3 files arrived intact/),
  });
});

it("runs the command in place of the demo, where npm was called", async () => {
  const cwd = writeTree(scratch(), { a: "here" });
  expect([await npmStart(["cat", "a"], cwd), await npmStart(["cat", "b"], cwd)]).toMatchObject([
    { code: 0, stdout: "here" },
    { code: 3 },
  ]);
});

it("catches an import that goes the wrong way, however it is written", () => {
  const root = writeTree(scratch(), {
    "packages/core/src/a.ts":
      'import type { A } from "@urlop/ftp"; export * from "../../net/src/b.ts"; await import("urlop"); import "./c.ts";',
    "packages/net/src/b.ts": 'import "@urlop/core";',
  });
  expect(wrongImports(root).map((line) => line.split(" ").at(-1))).toEqual([
    "@urlop/ftp",
    "../../net/src/b.ts",
    "urlop",
  ]);
});

it("catches a protocol that imports more than is published, also by way of the FTP client", () => {
  const root = writeTree(scratch(), {
    "packages/ftp/src/a.ts":
      'import "urlop/plugin"; import "urlop/net"; import "urlop"; import "@urlop/core"; import "./client/b.ts";',
    "packages/ftp/src/client/b.ts": 'import "@urlop/core"; import "../a.ts"; import "@urlop/net";',
    "packages/s3/src/c.ts": 'import type { A } from "@urlop/plugin"; import "../../core/src/d.ts";',
  });
  expect(wrongImports(root).map((line) => line.split(" ").at(-1))).toEqual([
    ...["urlop", "@urlop/core", "./client/b.ts", "@urlop/net"],
    ...["@urlop/plugin", "../../core/src/d.ts"],
  ]);
});

it("catches a package.json that does not match its source", () => {
  const root = writeTree(scratch(), {
    "package.json": JSON.stringify({ dependencies: { rxjs: "^7", memfs: "^4", ssh2: "^1" } }),
    "packages/core/package.json": JSON.stringify({
      exports: { ".": "./src/index.ts" },
      dependencies: { rxjs: "^6", memfs: "^4" },
    }),
    "packages/core/src/a.ts": 'import "node:fs"; import "rxjs/operators"; await import("ssh2");',
  });
  expect(wrongManifests(root).map((line) => line.replace("packages/core ", ""))).toEqual([
    "imports ssh2, and does not declare it",
    "differs from the root in its range for rxjs",
    "declares memfs, and does not import it",
    "lacks README.md",
    "lacks ./src/index.ts",
  ]);
});

it("catches a remove or a rename that goes round the gate, however it is written", () => {
  const root = writeTree(scratch(), {
    "packages/transfer/src/a.ts":
      'end.call("operationRemove");\nprotocol.operationRename();\nconst { operationRemove } = p;',
    "packages/transfer/src/b.ts": "// operationRemove\nend.call(`operationPut`);",
    "packages/core/src/gate/c.ts": 'end.call("operationRemove");',
    "packages/core/src/operator/d.ts": "p[`operationRename`]();",
  });
  expect(bypassesOfGate(root).map((line) => line.split(" ")[0])).toEqual([
    "packages/core/src/operator/d.ts:1",
    ...[1, 2, 3].map((line) => `packages/transfer/src/a.ts:${line}`),
  ]);
});

it("catches an instanceof that would fail under Jest", () => {
  const root = writeTree(scratch(), {
    "packages/core/src/a.ts": "a instanceof Date; b instanceof UrlError; c instanceof Uint8Array; d instanceof Error;",
    "packages/core/src/a.test.ts": "a instanceof Date;",
  });
  expect(realmChecks(root).map((line) => line.split(" ").at(-1))).toEqual(["Date", "Uint8Array", "Error"]);
});
