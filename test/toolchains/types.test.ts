import fs from "node:fs";
import { expect, inject, it } from "vitest";
import { start } from "../support/command.ts";
import { cases } from "./matrix.ts";

const app = inject("app");

const RESOLUTIONS = cases(
  [
    ["node10", "commonjs"],
    ["nodenext", "nodenext"],
  ],
  [
    ["node16", "node16"],
    ["bundler", "esnext"],
    ["bundler", "preserve"],
  ],
);

it.each(RESOLUTIONS)(
  "has types under moduleResolution %s with module %s, in both kinds of file",
  async (resolution, module) => {
    const files = ["consumer.cts", "consumer.mts"];
    for (const file of files) fs.copyFileSync(`${app}/consumer.ts`, `${app}/${file}`);
    // Without skipLibCheck, the package's declarations are checked too.
    const flags = `--noEmit --strict --target es2022 --types node --module ${module} --moduleResolution ${resolution}`;
    expect(
      await start(`${app}/node_modules/.bin/tsc`, [...flags.split(" "), ...files], { cwd: app }).ended,
    ).toMatchObject({
      code: 0,
      stdout: "",
    });
  },
);
