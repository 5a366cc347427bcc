import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { inShell, urlop } from "../../../test/support/command.ts";
import { startFtpSrv } from "../../../test/support/ftp-srv.ts";
import { noise, readTree, scratch, writeTree } from "../../../test/support/trees.ts";

/** Runs a line in a folder with this tree, and gives how it ended and the tree after. */
async function after(tree, line) {
  const cwd = writeTree(scratch(), tree);
  const { code, stderr } = await inShell(line, { cwd });
  return { code, stderr, tree: readTree(cwd) };
}
const saying = (pattern) => expect.stringMatching(pattern);

describe("two sources with one name", () => {
  const tree = { "a/f": "first", "b/f": "second", out: null };
  it.each(["mv a/f b/f out", "mv a/. b/. out", "mv -n a/. b/. out", 'mv "file://$PWD/a/*" "file://$PWD/b/*" out'])(
    "%s moves the first, and leaves the second",
    async (line) =>
      expect(await after(tree, `urlop ${line}`)).toEqual({
        code: 1,
        stderr: saying(/b\/f: it would take the place of .*a\/f/),
        tree: { a: null, "b/f": "second", "out/f": "first" },
      }),
  );

  it("merges directories, and finds a clash deep in them", async () =>
    expect(
      await after({ "a/d/f": "1", "a/d/g": "2", "b/d/f": "3", "b/d/h": "4", out: null }, "urlop mv a/. b/. out"),
    ).toMatchObject({
      code: 1,
      tree: { "b/d/f": "3", "out/d/f": "1", "out/d/g": "2", "out/d/h": "4" },
    }));
});

describe("filters", () => {
  it.each([
    ["rm -r --exclude keep keep junk", { "keep/a": "1" }, /skipped .*keep: the filters/],
    ["rm -r --exclude keep keep", { "junk/b": "2" }, /^$/],
    ["mv --exclude keep keep junk/b .", { "keep/a": "1", junk: null, b: "2" }, /skipped keep: the filters/],
  ])("apply to an operand only among several: %s", async (line, tree, message) =>
    expect(await after({ "keep/a": "1", "junk/b": "2" }, `urlop ${line}`)).toEqual({
      code: 0,
      stderr: saying(message),
      tree,
    }),
  );

  it("leave out an operand of cp only by an exclude", async () =>
    expect(
      (await after({ ".git/c": "1", k: "2", out: null }, "urlop cp -r --exclude .git --include '*.log' .git k out"))
        .tree,
    ).toEqual({
      ".git/c": "1",
      k: "2",
      "out/k": "2",
    }));

  it.each(["rm -r --include '*.log' r", "mv --include '*.log' r/. gone"])(
    "keep a directory that was empty before %s",
    async (line) =>
      expect(
        await after({ "r/spool": null, "r/logs/a.log": "1", gone: null }, `urlop ${line}; rm -rf gone`),
      ).toMatchObject({
        tree: { "r/spool": null },
      }),
  );
});

describe("a file that the shell has opened too", () => {
  it.each(["cp --inplace - g < g", "cat g >> g", "cp g - >> g", 'cat "file://$PWD/*" >> g', "cp g /dev/stdout >> g"])(
    "is refused by %s",
    async (line) =>
      expect(await after({ g: "text" }, `urlop ${line}`)).toEqual({
        code: 1,
        stderr: saying(/the source and the target are the same/),
        tree: { g: "text" },
      }),
  );

  it("is whole after a pipe from itself into a copy in place", async () => {
    const cwd = writeTree(scratch(), { g: noise(3_000_000) });
    expect((await inShell("cat g | urlop cp --inplace - g", { cwd })).code).toBe(0);
    expect(fs.readFileSync(`${cwd}/g`).equals(noise(3_000_000))).toBe(true);
  });

  it("is refused by way of a server too", async () => {
    const { url, root } = await startFtpSrv();
    const cwd = writeTree(root, { g: "text" });
    expect([(await inShell(`ulimit -f 100; urlop cat ${url}/g >> g`, { cwd })).code, readTree(cwd)]).toEqual([
      1,
      { g: "text" },
    ]);
  });

  it("is read only to its end where a server's file may be it", async () => {
    const { url, root } = await startFtpSrv();
    const cwd = writeTree(root, { a: "1", g: noise(3_000_000) });
    expect(await inShell(`ulimit -f 20000; urlop cat ${url}/a ${url}/g >> g`, { cwd })).toMatchObject({
      code: 0,
      stderr: "",
    });
    expect(fs.statSync(`${cwd}/g`).size).toBe(6_000_002);
  });

  it.each(["/proc/self/fd/1", "/dev/stdout", "/dev/fd/1"])("is written through a link to %s", async (link) =>
    expect(
      await after(
        { a: "A", b: "B", out: { link } },
        "{ printf '<'; urlop cp -q a out; urlop cp -q b out; printf '>'; } > log",
      ),
    ).toEqual({ code: 0, stderr: "", tree: { a: "A", b: "B", out: { link }, log: "<AB>" } }),
  );
});

it("fails a link that leads nowhere under -L, and deletes nothing", async () =>
  expect(
    await after({ "s/l": { link: "nowhere" }, "s/f": "1", "t/l": "kept" }, "urlop sync -L --delete s t"),
  ).toMatchObject({
    code: 3,
    stderr: saying(/s\/l: is a link that leads nowhere/),
    tree: { "t/f": "1", "t/l": "kept" },
  }));

it("does not advise --delete to one who gave it", async () => {
  const cwd = writeTree(scratch(), { "dir/a": "1", file: "2" });
  const { code, stderr } = await urlop(["sync", "--delete", "dir", "file"], { cwd });
  expect([code, readTree(cwd).file]).toEqual([1, "2"]);
  expect(stderr).toMatch(/file: is not a directory, and cannot be replaced with one\n/);
});

it("keeps a file that both sides have, though it is named like a partial", async () => {
  const name = "dump.2024010112000000.partial";
  const tree = { [`s/${name}`]: "mine", "s/dump": "new", [`t/${name}`]: "mine", "t/old.2024010112000000.partial": "x" };
  expect(await after(tree, "urlop sync -q --delete s t")).toEqual({
    code: 0,
    stderr: "",
    tree: { [`s/${name}`]: "mine", "s/dump": "new", [`t/${name}`]: "mine", "t/dump": "new" },
  });
});
