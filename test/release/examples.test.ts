import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { REPOSITORY } from "../support/command.ts";
import { compile } from "./compile.ts";
import { RELEASES } from "./releases.ts";

describe.each(RELEASES)("the examples of $version", ({ folder }) => {
  it("compile against the built package", { timeout: 90_000 }, () => {
    const names = fs.readdirSync(folder, { recursive: true }).filter((name) => /^(docs|examples)\/.*\.ts$/.test(name));
    const { program, errors } = compile(names.map((name) => `${folder}/${name}`));
    expect(errors).toEqual([]);
    expect(program.getSourceFiles().map(({ fileName }) => fileName)).toContain(`${REPOSITORY}dist/index.d.ts`);
  });
});
