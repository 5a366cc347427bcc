import { copy, move, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { startFtpSrv } from "../../../../test/support/ftp-srv.ts";
import { failure } from "../../../../test/support/library.ts";
import { readTree, scratch, writeTree } from "../../../../test/support/trees.ts";
import { flipped, wrappingRegistry } from "../../../../test/support/wrappers.ts";

const TREE = {
  "dir/a": "first",
  "dir/sub/b": "second",
  "dir/x.pack": JSON.stringify({ m: "member" }),
  "dir/self.pack": JSON.stringify({ "self.pack": "replaced" }),
  "dir/evil.pack": JSON.stringify({ "x.pack": "replaced" }),
};
const LINKS = { link: { link: "dir" }, "other/in": { link: "../dir" }, "other/x.pack": { link: "../dir/x.pack" } };
const mirror = (from, to, options) => sync(from, to, { ...options, delete: true });
const VERBS = { copy, move, sync, mirror };

/** In a URL, @ stands for the local folder and ^ for an FTP server on that same folder. */
async function setUp(line: string) {
  const { root, url } = line.includes("^") ? await startFtpSrv() : { root: scratch(), url: "" };
  writeTree(root, line.includes("^") ? TREE : { ...TREE, ...LINKS });
  const [verb, ...ends] = line.replaceAll("@", root).replaceAll("^", url).split(" ");
  const from = ends.length > 2 ? ends.slice(0, -1) : ends[0];
  return { root, run: (options = {}) => VERBS[verb](from, ends.at(-1), { registry: wrappingRegistry(), ...options }) };
}

describe("refuses, and changes nothing", () => {
  it.each([
    "move flip:@/dir!/a @/dir/a",
    "move @/dir/a flip:@/dir!/a",
    "copy flip:@/dir!/a @/dir/a",
    "copy @/dir/a flip:@/dir!/a",
    "move flip:@/dir!/ @/dir",
    "move flip:@/dir!/sub/b flip:@/dir/sub!/b",
    "move flip:flip:@/dir!/!/a flip:@/dir!/a",
    "move flip:@/link!/a @/dir/a",
    "move flip:@/other!/in/a @/dir/a",
    "copy @/dir flip:@/dir/sub!/",
    "copy flip:@/dir!/ @/dir/out",
    "copy flip:@/other!/in/. @/dir/out",
    "mirror @/dir/sub flip:@/dir!/",
    "mirror @/dir/sub flip:@/other!/in",
    "mirror flip:@/dir/sub!/ @/dir",
    "mirror flip:@/other!/in/sub @/dir",
    "mirror pack:@/dir/x.pack!/ @/dir",
    "mirror pack:@/dir/x.pack!/ @/link",
    "mirror pack:@/other/x.pack!/ @/other",
    "mirror pack:@/other/x.pack!/ @/dir",
    "copy pack:@/dir/x.pack!/m @/dir/x.pack",
    "copy pack:@/dir/self.pack!/ @/dir",
    "copy @/dir/x.pack pack:@/dir/x.pack!/new",
    "copy @/dir pack:@/dir/x.pack!/",
    "move flip:^/dir!/a @/dir/a",
    "move @/dir/a flip:^/dir!/a",
    "copy @/dir/a flip:^/dir!/a",
    "copy @/dir flip:^/dir/sub!/",
    "copy flip:^/dir!/ @/dir/out",
    "mirror pack:^/dir/x.pack!/ @/dir",
    "mirror pack:@/dir/x.pack!/ ^/dir",
    "mirror ^/dir/sub flip:@/dir!/",
  ])("%s", async (line) => {
    const { root, run } = await setUp(line);
    const before = readTree(root);
    expect((await failure(run())).message).toMatch(/could destroy the source/);
    expect(readTree(root)).toEqual(before);
  });
});

it("keeps one source from replacing the INNER of another", async () => {
  const { root, run } = await setUp("copy pack:@/dir/evil.pack!/x.pack pack:@/dir/x.pack!/m @/dir");
  expect((await failure(run())).message).toMatch(/could destroy the source/);
  expect(readTree(root)).toMatchObject({ ...TREE, "dir/m": "member" });
});

it.each([
  ["copy pack:@/dir/x.pack!/ @/dir", { "dir/m": "member" }],
  ["sync pack:^/dir/x.pack!/ @/dir", { "dir/m": "member" }],
  ["copy pack:@/dir/x.pack!/m @/dir/a", { "dir/a": "member" }],
  ["copy @/dir/a flip:@/dir!/c", { "dir/a": "first", "dir/c": flipped("first") }],
  ["copy flip:@/dir!/a @/dir/c", { "dir/c": flipped("first") }],
  ["copy flip:@/dir!/s* @/other", { "other/sub/b": flipped("second") }],
  ["move flip:@/dir!/a flip:@/dir!/c", { "dir/c": "first" }],
  ["move @/dir/a flip:@/dir/sub!/a", { "dir/sub/a": flipped("first") }],
  ["move @/dir/a flip:^/dir/sub!/a", { "dir/sub/a": flipped("first") }],
  ["mirror flip:@/dir/sub!/ @/out", { "out/b": flipped("second") }],
])("allows %s", async (line, expected) => {
  const { root, run } = await setUp(line);
  await run();
  expect(readTree(root)).toMatchObject(expected);
});

it("allows an INNER inside the other end if the filters leave it out", async () => {
  const backup = await setUp("copy @/dir/. flip:@/dir/sub!/");
  await backup.run({ filters: [{ exclude: "sub" }] });
  expect(readTree(backup.root)).toMatchObject({ "dir/sub/a": flipped("first") });
  const unpack = await setUp("mirror pack:@/dir/x.pack!/ @/dir");
  await unpack.run({ filters: [{ exclude: "x.pack" }] });
  expect(readTree(`${unpack.root}/dir`)).toEqual({ m: "member", "x.pack": TREE["dir/x.pack"] });
});
