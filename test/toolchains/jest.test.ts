import fs from "node:fs";
import { expect, inject, it } from "vitest";
import { start } from "../support/command.ts";
import { scratch } from "../support/trees.ts";
import { startTrial } from "./ends.ts";
import { cases } from "./matrix.ts";

async function jest(cwd: string, words: string[], env?: Record<string, string>): Promise<void> {
  const ran = await start(`${cwd}/node_modules/.bin/jest`, words, { cwd, env }).ended;
  expect(ran).toMatchObject({ code: 0, stderr: expect.stringMatching(/Tests: +\d+ passed/) });
  expect(ran.stderr).not.toMatch(/did not exit|torn down/);
}

const RUNS = cases(
  [
    ["30", "app", "commonjs.spec.js"],
    ["30", "app", "module.spec.mjs"],
  ],
  [["29", "oldJestApp", "commonjs.spec.js"]],
);

it.each(RUNS)("passes under Jest %s with no configuration: %s/%s", async (_version, app, file) => {
  const { env, check } = await startTrial(["disk", "ftpes, resumed", "sftp", "davs"]);
  const SEEN = `${scratch()}/seen`;
  const NODE_OPTIONS = file.endsWith(".mjs") ? "--experimental-vm-modules" : "";
  await jest(inject(app), [file], { ...env, SEEN, NODE_OPTIONS });
  check(fs.readFileSync(SEEN, "utf8"));
});

it("passes under ts-jest with no tsconfig", () => jest(inject("app"), ["--preset", "ts-jest", "typed.spec.ts"]));
