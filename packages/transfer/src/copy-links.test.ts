import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { copy } from "urlop";
import { expect, it } from "vitest";
import { failure, operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../test/support/scripted-ftp.ts";
import { freshVolume, readTree, scratch, writeTree } from "../../../test/support/trees.ts";

const modeOf = (path) => fs.statSync(path).mode & 0o777;

it("keeps a replaced file's mode, makes a private file private, and writes through a link or to a device that is named", async () => {
  const root = writeTree(scratch(), { secret: "s", script: "old", real: "old", link: { link: "real" } });
  fs.chmodSync(`${root}/secret`, 0o600);
  fs.chmodSync(`${root}/script`, 0o775);
  execFileSync("mkfifo", [`${root}/pipe`]);
  const piped = fs.promises.readFile(`${root}/pipe`, "utf8");
  for (const name of ["new", "script", "link", "pipe"]) await copy(`${root}/secret`, `${root}/${name}`);
  expect([modeOf(`${root}/new`), modeOf(`${root}/script`), await piped, fs.statSync(`${root}/pipe`).isFIFO()]).toEqual([
    0o600,
    0o775,
    "s",
    true,
  ]);
  fs.rmSync(`${root}/pipe`);
  expect(readTree(root)).toMatchObject({ script: "s", real: "s", link: { link: "real" } });
});

it("follows links on request, and stops at a loop", async () => {
  const root = writeTree(scratch(), { "from/f": "f", "from/l": { link: "f" }, "from/d/up": { link: ".." } });
  expect((await failure(copy(`${root}/from`, `${root}/to`, { followLinks: true }))).message).toMatch(/loops back/);
  expect(readTree(`${root}/to`)).toEqual({ f: "f", l: "f", d: null });
});

it("never lets a server's name or link lead outside the target", async () => {
  const link = (name, target) => unixLine(`${name} -> ${target}`, { type: "l", size: target.length });
  const root = writeTree(scratch(), {
    "outside/kept": "kept",
    "to/sub": { link: "../outside" },
    "to/f": { link: "../outside/kept" },
  });
  const top =
    unixLine("../escape") +
    link("abs", "/etc") +
    link("up", "../outside") +
    link("chain", "in/..") +
    link("in", "f") +
    unixLine("sub", { type: "d" }) +
    unixLine("f");
  const server = await startScriptedFtp({
    files: { f: "x", "sub/kept": "y" },
    on: { LIST: (session, _, usual) => (session.cwd === "/" ? session.send(top) : usual()) },
  });
  const { summary } = await failure(copy(`${server.url}/`, `${root}/to`, { registry: testRegistry() }));
  expect([summary.skipped, summary.failures.length]).toEqual([3, 2]);
  expect(readTree(root)).toEqual({
    "outside/kept": "kept",
    "to/sub": { link: "../outside" },
    "to/f": "x",
    "to/in": { link: "f" },
  });
});

it("reads a file that has no size until it is read, a pipe, and a path that climbs out of a link", async () => {
  const root = writeTree(scratch(), { f: "wrong", "real/f": "right", "real/sub": null, l: { link: "real/sub" } });
  execFileSync("mkfifo", [`${root}/pipe`]);
  const volume = freshVolume();
  await Promise.all([
    copy([`${root}/l/../f`, "/proc/version", `${root}/pipe`], volume),
    fs.promises.writeFile(`${root}/pipe`, "piped"),
  ]);
  expect(await Promise.all(["f", "version", "pipe"].map((name) => textOf(operatorAt(volume).get(name))))).toEqual([
    "right",
    fs.readFileSync("/proc/version", "utf8"),
    "piped",
  ]);
});

it("replaces a link in the target's tree when it writes in place, and does not write through it", async () => {
  const root = writeTree(scratch(), { "from/f": "new", "to/f": { link: "../outside" }, outside: "kept" });
  await copy(`${root}/from/.`, `${root}/to`, { inPlace: true });
  expect(readTree(root)).toEqual({ "from/f": "new", "to/f": "new", outside: "kept" });
});
