import fs from "node:fs";
import { buffer } from "node:stream/consumers";
import { copy, move, UrlError } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, gate, operatorAt, record, testRegistry, textOf } from "../../../test/support/library.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { AWKWARD, freshVolume, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";

/** A registry in which `change` can alter the local protocol. */
const altered = (change) => ({
  registry: testRegistry().use((protocol, { url }) =>
    url.protocol === "file:" ? { ...protocol, ...change(protocol) } : protocol,
  ),
});

describe("copy", () => {
  it("takes an awkward tree through mem: and back, with times, links and a summary", async () => {
    const [root, volume] = [scratch(), freshVolume()];
    writeTree(`${root}/tree`, { ...AWKWARD, "line\nbreak": "n", "caf\udce9": "b", link: { link: "plain.txt" } });
    setTime(`${root}/tree/plain.txt`, "2010-01-02T03:04:05.678Z");
    await copy(`${root}/tree`, `${volume}/`);
    const back = copy(`${volume}/tree`, `${root}/back`);
    const events = record(back);
    const summary = await back;
    expect(readTree(`${root}/back`)).toEqual(readTree(`${root}/tree`));
    expect(fs.statSync(`${root}/back/plain.txt`).mtime).toEqual(new Date("2010-01-02T03:04:05.678Z"));
    expect(summary).toMatchObject({ files: 23, directories: 11, failures: [] });
    expect(events.findLast(({ type }) => type === "progress")).toMatchObject({
      bytesDone: summary.bytes,
      bytesTotal: summary.bytes,
    });
  });

  it.each([
    [["f"], "new", { new: "f" }],
    [["f"], "dir", { "dir/f": "f" }],
    [["f"], "made/too/", { "made/too/f": "f" }],
    [["d"], "new", { "new/x": "x" }],
    [["d/"], "new/", { "new/x": "x" }],
    [["d"], "dir", { "dir/d/x": "x" }],
    [["d/."], "dir", { "dir/x": "x" }],
    [["f", "d", "f"], "dir", { "dir/f": "f", "dir/d/x": "x" }],
  ])("puts %j to %s where cp would", async (sources, target, expected) => {
    const [from, to] = [writeTree(scratch(), { f: "f", "d/x": "x" }), writeTree(scratch(), { "dir/old": "old" })];
    await copy(
      sources.map((name) => `${from}/${name}`),
      `${to}/${target}`,
    );
    expect(readTree(to)).toEqual({ "dir/old": "old", ...expected });
  });

  it.each([
    ["f", "f", {}, /the same/],
    ["f", ".", {}, /the same/],
    ["f", "link-to-f", { inPlace: true }, /the same/],
    ["d", "d/sub", {}, /into itself/],
    ["d", "link-to-d/new", {}, /into itself/],
    ["d", "new", { recursive: false }, /is a directory; the option recursive/],
    ["d", "f", {}, /not a directory/],
    ["f", "no/such", { parents: false }, /no: no such directory/],
    ["f", "no/", { parents: false }, /no: no such directory/],
    ["f/", "new", {}, /not a directory/],
    ["missing", "new", {}, /no such file/],
    ["dangling", "new", {}, /leads nowhere/],
  ])("refuses %s to %s with %j, and changes nothing", async (from, to, options, message) => {
    const root = writeTree(scratch(), {
      f: "f",
      "d/sub/x": "x",
      "link-to-f": { link: "f" },
      "link-to-d": { link: "d" },
      dangling: { link: "nowhere" },
    });
    const before = readTree(root);
    expect((await failure(copy(`${root}/${from}`, `${root}/${to}`, options))).message).toMatch(message);
    expect(readTree(root)).toEqual(before);
  });

  it("fails a bad URL through the operation, and does not let two sources share a name", async () => {
    const root = writeTree(scratch(), { "a/x": "a", "b/x": "b", to: null });
    expect([
      await codeOf(copy("ftp://h:x/", root)),
      await codeOf(copy("nope://h/", root)),
      await codeOf(copy(root, "nope://h/")),
    ]).toEqual(["InvalidUrl", "UnknownProtocol", "UnknownProtocol"]);
    expect((await failure(move([`${root}/a/x`, `${root}/b/x`], `${root}/to`))).message).toMatch(/same name/);
    expect(Object.values(readTree(root)).filter(Boolean).sort()).toEqual(["a", "b"]);
  });

  it("goes on past a bad file, and lists each failure", async () => {
    const root = writeTree(scratch(), { "from/bad1": "", "from/bad2": "", "from/d/good": "g" });
    const options = altered((inner) => ({
      operationPut: (request) =>
        request.path.includes("bad")
          ? Promise.reject(new UrlError("PermissionDenied", "no"))
          : inner.operationPut(request),
    }));
    const error = await failure(copy(`${root}/from`, `${root}/to`, options));
    expect([error.code, error.summary.failures.map(({ url }) => url).sort(), readTree(`${root}/to`)]).toEqual([
      "PermissionDenied",
      [`file://${root}/to/bad1`, `file://${root}/to/bad2`],
      { "d/good": "g" },
    ]);
  });

  it("works on several files at once, and reads no faster than it writes", async () => {
    const [allWriting, go] = [gate(), gate()];
    let [writing, pulled] = [0, 0];
    const registry = testRegistry().register("test", () => ({
      async *operationListChildren({ path }) {
        for (const name of path === "/from" ? "abcde" : "") yield { name, type: "file" };
      },
      operationStat: async ({ path }) => ({ name: "", type: /^\/(from|to)?$/.test(path) ? "directory" : "file" }),
      async *operationGet() {
        for (let left = 100; left > 0; left--, pulled++) yield Buffer.alloc(1000);
      },
      async operationPut({ data }) {
        if (++writing === 3) allWriting.open();
        await go.opened.then(() => buffer(data));
      },
    }));
    const copying = copy("test://one/from", "test://two/to", { registry, connections: 3 });
    await allWriting.opened;
    expect([writing, pulled]).toEqual([3, 0]);
    go.open();
    expect((await copying).bytes).toBe(500_000);
  });

  it("takes a glob in a URL's last segment, unless a file has that very name", async () => {
    const server = await startScriptedFtp({
      files: { "logs/a.gz": "a", "logs/b.gz": "b", "logs/.c.gz": "c", "logs/d.txt": "d", "logs/[ab].gz": "literal" },
    });
    const fetch = async (pattern) => {
      const to = scratch();
      await copy(`${server.url}/logs/${pattern}`, to, { registry: testRegistry(), recursive: false });
      return Object.values(readTree(to)).sort();
    };
    expect([await fetch("*.gz"), await fetch("?.txt"), await fetch("[ab].gz")]).toEqual([
      ["a", "b", "literal"],
      ["d"],
      ["literal"],
    ]);
    expect([await codeOf(fetch("*.zip")), await codeOf(fetch("%2A.gz"))]).toEqual(["NotFound", "NotFound"]);
  });

  it("takes a list of paths, each to the same path", async () => {
    const [from, to] = [writeTree(scratch(), { "a/b/x": "x", "a/y": "y", z: "z", "e/f": "f" }), scratch()];
    const error = await failure(
      copy(from, to, { files: ["a/b/x", "./z", "z", "e", "missing", "../out"], recursive: false }),
    );
    expect([error.summary.failures.map(({ code }) => code).sort(), readTree(to)]).toEqual([
      ["InvalidUrl", "NotFound"],
      { "a/b/x": "x", z: "z", e: null },
    ]);
  });

  it("uses an operator's registry, after that operator's earlier work", async () => {
    const notes = new Map();
    const registry = testRegistry().register("note", () => ({
      async *operationListChildren() {
        for (const [path, bytes] of notes) yield { name: path.slice(1), type: "file", size: bytes.length };
      },
      async *operationGet({ path }) {
        yield notes.get(path);
      },
      operationPut: async ({ path, data }) => void notes.set(path, await buffer(data)),
    }));
    const [at, root] = [operatorAt("note:/", { registry }), writeTree(scratch(), { "flat/b": "2" })];
    at.put("a", "1");
    await copy(at, `${root}/out`);
    await copy(`${root}/flat`, at);
    expect([readTree(`${root}/out`), await textOf(at.get("b"))]).toEqual([{ a: "1" }, "2"]);
  });

  it("refuses a tree past the limit on depth", async () => {
    const registry = testRegistry().register("test", () => ({
      async *operationListChildren() {
        yield { name: "d", type: "directory" };
      },
    }));
    expect(await failure(copy("test:/", `${freshVolume()}/`, { registry }))).toMatchObject({
      code: "LimitExceeded",
      message: expect.stringContaining("256"),
    });
  });
});

it("refuses an option that it does not know, before it does anything", async () => {
  const root = writeTree(scratch(), { a: "a" });
  expect((await failure(move(`${root}/a`, `${root}/b`, { dryrun: true }))).message).toMatch(/did you mean dryRun/);
  expect([(await failure(copy(root, `${root}2`, { exclude: ["*"] }))).message, readTree(root)]).toEqual([
    expect.stringMatching(/filters/),
    { a: "a" },
  ]);
});
