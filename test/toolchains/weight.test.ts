import fs from "node:fs";
import { expect, inject, it } from "vitest";
import { countPackages, npm } from "../../scripts/npm.ts";
import { start } from "../support/command.ts";
import { scratch, writeTree } from "../support/trees.ts";

const app = inject("app");
const dist = `${app}/node_modules/urlop/dist`;

/** The libraries whose code a built file holds. The bundler marks where each module starts. */
const librariesIn = (path: string): string[] =>
  fs
    .readFileSync(path, "utf8")
    .match(/(?<=^\/\/#region .*node_modules\/)(?:@[\w.-]+\/)?\w[\w.-]*(?=\/(?!.*node_modules))/gm) ?? [];

it("installs at most 45 packages", () => {
  const project = writeTree(scratch(), { "package.json": "{}" });
  // Where an addon fails to compile, npm removes its packages, so without the scripts the count is the highest.
  npm(project, "install", "--ignore-scripts", inject("tarball"));
  expect(countPackages(project)).toBeLessThanOrEqual(45);
});

it("loads no protocol's library, and only a part of rxjs, on import", async () => {
  const program = 'require("urlop"); console.log(Object.keys(require.cache).join("\\n"))';
  const files = (await start(process.execPath, ["-e", program], { cwd: app }).ended).stdout.trim().split("\n");
  const own = files.filter((file) => file.startsWith(dist));
  const packages = files.map((file) => /.*node_modules\/([^/]+)/.exec(file)?.[1]);
  expect(new Set(packages)).toEqual(new Set(["urlop", "rxjs", "tsyringe", "tslib", "reflect-metadata"]));
  expect(packages.filter((name) => name === "rxjs").length).toBeLessThan(40);
  // That one is 2 KB, and suggests a name for a misspelt option, which cannot wait for a load.
  expect(own.flatMap(librariesIn)).toEqual(["fastest-levenshtein"]);
});

it("ships the licence of each library that it includes", () => {
  const files = fs.readdirSync(dist, { recursive: true }).filter((name) => /\.c?js$/.test(name));
  const included = new Set(files.flatMap((name) => librariesIn(`${dist}/${name}`)));
  expect([...included]).toEqual(expect.arrayContaining(["picomatch", "commander", "@peculiar/x509", "ssh2"]));
  const notices = fs.readFileSync(`${dist}/THIRD-PARTY-LICENSES.txt`, "utf8");
  expect([...included].filter((name) => !notices.includes(`== ${name} `))).toEqual([]);
});
