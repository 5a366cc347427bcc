import { createHash } from "node:crypto";
import fs from "node:fs";
import { posix } from "node:path";
import { compareTimes } from "@urlop/core";
import { check, copy, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, record, testRegistry } from "../../../test/support/library.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { AWKWARD, freshVolume, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";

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
