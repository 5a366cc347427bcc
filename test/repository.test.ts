import { expect, it } from "vitest";
import { wrongImports } from "../scripts/imports.ts";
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
