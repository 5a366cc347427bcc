import { sync } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, record, testRegistry } from "../../../test/support/library.ts";
import { startScriptedFtp, unixLine } from "../../../test/support/scripted-ftp.ts";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";

const pair = (from, to) => [writeTree(scratch(), from), writeTree(scratch(), to)];
const pathsOf = (events, type) =>
  events
    .filter((event) => event.type === type)
    .map(({ path }) => path)
    .sort();

describe("deleting", () => {
  const trees = () =>
    pair(
      { keep: "k", "was-file/x": "x", "was-dir": "f", "d/new": "n" },
      { keep: "k", gone: "g", "old/a": "a", "old/b.tmp": "t", "was-file": "f", "was-dir/y": "y", link: { link: "/" } },
    );

  it("comes after every copy, keeps what is excluded, and lets an entry change its type", async () => {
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
      expect.stringContaining("the option force"),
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

it("does not delete an excluded file to make way for a directory", async () => {
  const root = writeTree(scratch(), { "from/n/a.txt": "1", "to/n": "precious" });
  const { message } = await failure(
    sync(`${root}/from`, `${root}/to`, { delete: true, filters: [{ include: "*.txt" }] }),
  );
  expect([message, readTree(`${root}/to`)]).toEqual([expect.stringContaining("filters"), { n: "precious" }]);
});
