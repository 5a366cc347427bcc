import { createHash } from "node:crypto";
import fs from "node:fs";
import { posix } from "node:path";
import { check, copy, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, record, testRegistry } from "../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../test/support/scripted-ftp.ts";
import { AWKWARD, freshVolume, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";
import { compareTimes } from "./compare.ts";

const pair = (from, to) => [writeTree(scratch(), from), writeTree(scratch(), to)];
const pathsOf = (events, type) =>
  events
    .filter((event) => event.type === type)
    .map(({ path }) => path)
    .sort();

describe("sync", () => {
  it("creates the target, and moves nothing the second time", async () => {
    const [from, to] = [writeTree(scratch(), { ...AWKWARD, l: { link: "a" } }), `${freshVolume()}/new/deep`];
    expect(await sync(from, to)).toMatchObject({ files: 21, unchanged: 0 });
    expect(await sync(from, to)).toMatchObject({ files: 0, bytes: 0, directories: 0, unchanged: 21 });
  });

  it.each([
    [{}, ["newer", "older", "resized", "touched"]],
    [{ sizeOnly: true }, ["resized"]],
    [{ checksum: true }, ["newer", "older", "resized", "sneaky"]],
    [{ update: true }, ["newer", "resized", "touched"]],
    [{ noClobber: true }, []],
    [{ timeWindow: 3_600_000 }, ["resized"]],
  ])("with %j replaces %j", async (options, expected) => {
    const [from, to] = pair(
      { fresh: "1", newer: "1", older: "1", resized: "12", sneaky: "1", touched: "0", same: "0" },
      { newer: "0", older: "0", resized: "0", sneaky: "0", touched: "0", same: "0" },
    );
    for (const root of [from, to])
      for (const name of fs.readdirSync(root)) setTime(`${root}/${name}`, "2020-01-01T12:00:00Z");
    for (const [name, time] of [
      ["newer", "12:00:01"],
      ["older", "11:00:00"],
      ["touched", "12:30:00"],
    ])
      setTime(`${from}/${name}`, `2020-01-01T${time}Z`);
    const syncing = sync(from, to, options);
    const events = record(syncing);
    await syncing;
    expect(pathsOf(events, "copied")).toEqual(["fresh", ...expected]);
  });

  it("asks for exact times only where the listing's are coarse and the sizes equal", async () => {
    const server = await startScriptedFtp({ files: { edited: "0", resized: "00", same: "1" } });
    const from = writeTree(scratch(), { edited: "1", resized: "1", same: "1" });
    for (const path of [`${from}/same`, `${server.root}/same`, `${server.root}/edited`, `${server.root}/resized`])
      setTime(path, "2015-01-01T10:00:00Z");
    setTime(`${from}/edited`, "2015-01-01T10:00:01Z");
    expect(await sync(from, server.url, { registry: testRegistry() })).toMatchObject({ files: 2, unchanged: 1 });
    expect(server.sent("MDTM").sort()).toEqual(["MDTM /edited", "MDTM /same"]);
  });

  it.each([
    ["HASH SHA-1;SHA-256*", "HASH", "sha256"],
    ["XMD5", "XMD5", "md5"],
  ])("uses the server's hash by %s, and reads nothing", async (feature, verb, algorithm) => {
    const hash = (session, name) =>
      `213 ${createHash(algorithm)
        .update(fs.readFileSync(session.path(name)))
        .digest("hex")
        .toUpperCase()} ${name}`;
    const server = await startScriptedFtp({
      files: { a: "same", b: "diff" },
      features: [feature],
      on: { [verb]: hash },
    });
    const { differences } = await check(writeTree(scratch(), { a: "same", b: "DIFF" }), server.url, {
      registry: testRegistry(),
      checksum: true,
    });
    expect([differences, server.sent("RETR")]).toEqual([[{ path: "b", reason: "content" }], []]);
  });
});

describe("deleting", () => {
  const trees = () =>
    pair(
      { keep: "k", "was-file/x": "x", "was-dir": "f", "d/new": "n" },
      { keep: "k", gone: "g", "old/a": "a", "old/b.tmp": "t", "was-file": "f", "was-dir/y": "y", link: { link: "/" } },
    );

  it("comes after every copy, spares what is excluded, and lets an entry change its type", async () => {
    const [from, to] = trees();
    const syncing = sync(from, to, { delete: true, filters: [{ exclude: "*.tmp" }] });
    const events = record(syncing);
    await syncing;
    expect(readTree(to)).toEqual({ ...readTree(from), "old/b.tmp": "t" });
    expect(events.findIndex(({ type }) => type === "deleted")).toBeGreaterThan(
      events.findIndex(({ path }) => path === "d/new"),
    );
  });

  it("does not happen unasked, and an entry of another type is then a failure", async () => {
    const [from, to] = trees();
    const before = readTree(to);
    expect((await failure(sync(from, to))).summary.failures).toMatchObject([
      { code: "AlreadyExists" },
      { code: "AlreadyExists" },
    ]);
    expect(readTree(to)).toEqual({ ...before, "d/new": "n" });
  });

  it("is planned and not done in a dry run", async () => {
    const [from, to] = trees();
    const before = readTree(to);
    const plans = [];
    for (const dryRun of [true, false]) {
      expect(readTree(to)).toEqual(before);
      const syncing = sync(from, to, { delete: true, dryRun });
      const events = record(syncing);
      await syncing;
      plans.push(["copied", "created", "deleted"].map((type) => pathsOf(events, type)));
    }
    expect(plans[0]).toEqual(plans[1]);
  });

  it("is refused whole past maxDelete", async () => {
    const [from, to] = pair({ keep: "k" }, { a: "", "d/b": "", "d/c": "" });
    expect([await codeOf(sync(from, to, { delete: true, maxDelete: 2 })), Object.keys(readTree(to)).length]).toEqual([
      "LimitExceeded",
      4,
    ]);
    await sync(from, to, { delete: true, maxDelete: 3 });
    expect(readTree(to)).toEqual({ keep: "k" });
  });

  it("is refused for a missing source, and for an empty one unless forced", async () => {
    const [from, to] = pair({}, { a: "a" });
    expect(await codeOf(sync(`${from}/missing`, to, { delete: true, force: true }))).toBe("NotFound");
    expect([(await failure(sync(from, to, { delete: true }))).message, readTree(to)]).toEqual([
      expect.stringContaining("--force"),
      { a: "a" },
    ]);
    writeTree(from, { "lost+found": null });
    expect(await codeOf(sync(from, to, { delete: true, filters: [{ exclude: "lost+found" }] }))).toBe("Failed");
    await sync(from, to, { delete: true, force: true, filters: [{ exclude: "lost+found" }] });
    expect(readTree(to)).toEqual({});
  });

  it.each([
    ["a listing fails", { LIST: (session, _, usual) => (session.cwd === "/d" ? "550 Failed" : usual()) }],
    [
      "a listing is cut short",
      {
        LIST: (session, _, usual) =>
          session.cwd === "/d" ? session.send(unixLine("x"), "226 Output truncated") : usual(),
      },
    ],
    [
      "a line is not understood",
      { LIST: (session, _, usual) => (session.cwd === "/d" ? session.send(`${unixLine("x")}???\r\n`) : usual()) },
    ],
    [
      "a directory is unreadable",
      {
        LIST: (session, _, usual) =>
          session.cwd === "/d" ? session.send("", "226 Done (but failed to open directory)") : usual(),
      },
    ],
    ["a copy fails", { RETR: (_, name, usual) => (name === "/d/x" ? "550 Failed" : usual()) }],
  ])("does not happen at all when %s, and says so", async (_, on) => {
    const server = await startScriptedFtp({ files: { a: "a", "d/x": "x", "d/y": "y" }, on });
    const to = writeTree(scratch(), { extra: "e", "d/y": "y" });
    const syncing = sync(server.url, to, { registry: testRegistry(), delete: true });
    const events = record(syncing);
    await failure(syncing);
    expect(readTree(to)).toMatchObject({ a: "a", extra: "e", "d/y": "y" });
    expect(events).toContainEqual({ type: "warning", message: expect.stringMatching(/^nothing was deleted/) });
  });

  it("never takes the source itself, by whatever URL", async () => {
    const server = await startScriptedFtp({ files: { "top/inner/a": "a" } });
    for (const to of [`${server.root}/top`, `${server.url}/top`]) {
      expect(
        (await failure(sync(`${server.root}/top/inner`, to, { registry: testRegistry(), delete: true }))).message,
      ).toMatch(/inside the target/);
      expect(readTree(server.root)).toMatchObject({ "top/inner/a": "a" });
    }
  });
});

describe("names that differ only in case or form", () => {
  /** Makes `root` behave as a disk that ignores case, and keeps the first spelling. */
  function caseBlind(root) {
    const spelt = (path) => {
      if (!path?.startsWith(`${root}/`)) return path;
      const parent = spelt(posix.dirname(path));
      const name = posix.basename(path);
      return `${parent}/${(fs.existsSync(parent) && fs.readdirSync(parent).find((each) => each.toLowerCase() === name.toLowerCase())) || name}`;
    };
    const blind = (method) => (request) => method({ ...request, path: spelt(request.path), to: spelt(request.to) });
    return testRegistry().use((protocol) =>
      Object.fromEntries(
        Object.entries(protocol).map(([key, value]) => [key, key.startsWith("operation") ? blind(value) : value]),
      ),
    );
  }

  it("are one file where the target ignores case, which is then not deleted", async () => {
    const [from, to] = pair({ "a.mp4": "new!", "Dir/x": "x" }, { "a.MP4": "old", "dir/y": "y" });
    await sync(from, to, { registry: caseBlind(to), delete: true });
    expect(readTree(to)).toEqual({ "a.MP4": "new!", "dir/x": "x" });
  });

  it("are two files where it does not", async () => {
    const [from, to] = pair({ "a.mp4": "1", B: "2", b: "3", "\u00e9": "4", "e\u0301": "5" }, { "a.MP4": "old" });
    await sync(from, to, { delete: true });
    expect(readTree(to)).toEqual(readTree(from));
  });

  it("are reported as a collision, and neither overwrites the other", async () => {
    const [from, to] = pair({ B: "first", b: "second" }, {});
    for (const transfer of [copy, sync]) {
      expect((await failure(transfer(`${from}/.`, to, { registry: caseBlind(to) }))).message).toMatch(
        /differs only in case/,
      );
      expect(readTree(to)).toEqual({ B: "first" });
    }
  });

  it("are matched in either Unicode form, each side keeping its own spelling", async () => {
    const [from, to] = pair({ "cafe\u0301/x": "new!" }, { "caf\u00e9/x": "old" });
    expect([(await sync(from, to, { delete: true })).deleted, readTree(to)]).toEqual([0, { "caf\u00e9/x": "new!" }]);
  });
});

it("check names each difference, and changes nothing", async () => {
  const [from, to] = pair(
    { same: "1", size: "1", time: "1", type: "1", "only/here": "1" },
    { same: "1", size: "12", time: "1", type: null, "also/there": "1" },
  );
  for (const path of [`${from}/same`, `${to}/same`, `${to}/time`]) setTime(path, "2020-01-01");
  const before = readTree(to);
  const { differences } = await check(from, to);
  expect(differences.map(({ path, reason }) => `${reason} ${path}`).sort()).toEqual([
    "extra also",
    "extra also/there",
    "missing only",
    "missing only/here",
    "size size",
    "time time",
    "type type",
  ]);
  expect([
    readTree(to),
    await codeOf(check(from, `${to}/missing`)),
    (await check(`${from}/same`, `${to}/same`)).differences,
  ]).toEqual([before, "NotFound", []]);
});

it.each([
  [10_900, 10_000, undefined, "same"],
  [11_000, 10_000, undefined, "newer"],
  [10_100, 10_900, undefined, "older"],
  [11_900, 10_000, 2000, "same"],
  [12_000, 10_000, 2000, "newer"],
  [119_000, 60_000, 60_000, "same"],
])("compares %i with %i at the precision %s as %s", (a, b, timePrecision, expected) => {
  expect(compareTimes({ modified: new Date(a) }, { modified: new Date(b), timePrecision })).toBe(expected);
});

it("does not delete an excluded file to make way for a directory", async () => {
  const root = writeTree(scratch(), { "from/n/a.txt": "1", "to/n": "precious" });
  const { message } = await failure(
    sync(`${root}/from`, `${root}/to`, { delete: true, filters: [{ include: "*.txt" }] }),
  );
  expect([message, readTree(`${root}/to`)]).toEqual([expect.stringContaining("filters"), { n: "precious" }]);
});
