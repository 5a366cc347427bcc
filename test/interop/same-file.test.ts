import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { noise, readTree, writeTree } from "../support/trees.ts";
import { CLEAN, type HostName, startHost, withCommand } from "./hosts.ts";
import { startServer } from "./servers.ts";

describe.each<HostName>(["vsftpd", "OpenSSH", "nginx"])("two sources with one name, on %s", (name) => {
  const MONTHS = { "jan/r.csv": "january", "feb/r.csv": "february" };
  const REFUSED = [1, expect.stringContaining("r.csv")];

  it("has the first moved down, and the second refused and kept", async () => {
    const { url, pub, cwd, run } = await startHost(name, MONTHS);
    writeTree(cwd, { in: null });
    const { code, stderr } = await run("mv", `${url}/jan/*.csv`, `${url}/feb/*.csv`, "in/");
    expect([readTree(cwd), readTree(pub)]).toEqual([{ "in/r.csv": "january" }, { jan: null, "feb/r.csv": "february" }]);
    expect([code, stderr]).toEqual(REFUSED);
  });

  it("has the first renamed, and the second refused and kept", async () => {
    const { url, pub, run } = await startHost(name, { ...MONTHS, in: null });
    const { code, stderr } = await run("mv", `${url}/jan/r.csv`, `${url}/feb/r.csv`, `${url}/in/`);
    expect(readTree(pub)).toEqual({ "in/r.csv": "january", jan: null, "feb/r.csv": "february" });
    expect([code, stderr]).toEqual(REFUSED);
  });

  it("loses neither when two directories are merged into it by mv -n", async () => {
    const { url, pub, cwd, run } = await startHost(name);
    writeTree(cwd, MONTHS);
    const { code, stderr } = await run("mv", "-n", "jan/.", "feb/.", url);
    expect([readTree(pub), readTree(cwd)["feb/r.csv"]]).toEqual([{ "r.csv": "january" }, "february"]);
    expect([code, stderr]).toEqual(REFUSED);
  });
});

describe("a server that is blind to case", () => {
  it.each([
    ["file", { "a.txt": "text" }, "a.txt", "A.txt", { "A.txt": "text" }],
    ["file by way of its directory's other spelling", { "d/a": "text" }, "d/a", "D/A", { "d/A": "text" }],
  ])("changes the case of a %s", async (_, tree, from, to, expected) => {
    const { url, pub, run } = await startHost("case-blind rclone", tree);
    const ended = await run("mv", `${url}/${from}`, `${url}/${to}`);
    expect([readTree(pub), ended]).toEqual([expected, expect.objectContaining(CLEAN)]);
  });

  it.each([
    ["d", "D", 1],
    ["d/a", "D/", 0],
    ["d/.", "D", 1],
  ])("loses nothing to mv %s %s", async (from, to, status) => {
    const { url, pub, run } = await startHost("case-blind rclone", { "d/a": "text" });
    const { code } = await run("mv", `${url}/${from}`, `${url}/${to}`);
    expect([readTree(pub), code]).toEqual([{ "d/a": "text" }, status]);
  });

  it("does not empty a file that is copied in place onto its other spelling", async () => {
    const { url, pub, run } = await startHost("case-blind rclone", { "a.txt": "text" });
    const { code } = await run("cp", "--inplace", `${url}/a.txt`, `${url}/A.txt`);
    expect([readTree(pub), code]).toEqual([{ "a.txt": "text" }, 1]);
  });

  it.each([
    ["files", { "a.txt": "lower", "A.txt": "UPPER" }],
    ["directories", { "d/f": "lower", "D/f": "UPPER" }],
  ])("takes one of two %s that differ only in case, and the move keeps the other", async (_, tree) => {
    const { url, pub, cwd, run } = await startHost("case-blind rclone");
    writeTree(`${cwd}/tree`, tree);
    const { code } = await run("mv", "tree", url);
    const contents = (folder: string) => Object.values(readTree(folder)).filter((content) => content !== null);
    expect([...contents(pub), ...contents(cwd)].sort()).toEqual(["UPPER", "lower"]);
    expect([contents(pub).length, code]).toEqual([1, 1]);
  });

  it("fails a sync of two files that differ only in case", async () => {
    const { url, cwd, run } = await startHost("case-blind rclone");
    writeTree(cwd, { "a.txt": "lower", "A.txt": "UPPER" });
    expect(await run("sync", ".", url)).toMatchObject({ code: 1, stderr: expect.stringMatching(/a\.txt/i) });
  });

  it("does not delete what a sync has written under the server's own spelling", async () => {
    const { url, pub, cwd, run } = await startHost("case-blind rclone", {
      "README.TXT": "old",
      "DOCS/page": "old",
      "DOCS/extra": "x",
    });
    const tree = { "readme.txt": "newer", "docs/page": "newer too" };
    writeTree(cwd, tree);
    const ended = await run("sync", "--delete", ".", url);
    expect(
      Object.entries(readTree(pub))
        .map(([path, text]) => [path.toLowerCase(), text])
        .sort(),
    ).toEqual(Object.entries(tree).sort());
    expect(ended).toMatchObject(CLEAN);
  });

  it("has a local file deleted that is only another spelling of one of its own", async () => {
    const { url, cwd, run } = await startHost("case-blind rclone", { "readme.txt": "newer" });
    writeTree(cwd, { "README.TXT": "old" });
    expect(await run("sync", "--delete", url, ".")).toMatchObject(CLEAN);
    expect(readTree(cwd)).toEqual({ "readme.txt": "newer" });
  });

  it("keeps a file of another spelling from cp -n", async () => {
    const { url, pub, cwd, run } = await startHost("case-blind rclone", { "README.TXT": "theirs" });
    writeTree(cwd, { "readme.txt": "mine" });
    expect(await run("cp", "-rn", ".", url)).toMatchObject({ code: 0 });
    expect(readTree(pub)).toEqual({ "README.TXT": "theirs" });
  });
});

it.each<HostName>(["vsftpd", "OpenSSH", "nginx"])("tells names apart by their case on %s", async (name) => {
  const { url, pub, cwd, run } = await startHost(name, { README: "text", "one.txt": "1" });
  const tree = { readme: "text", "a.txt": "lower", "A.txt": "UPPER", "one.txt": "1" };
  writeTree(cwd, tree);
  expect(await run("sync", "--delete", ".", url)).toMatchObject(CLEAN);
  expect(readTree(pub)).toEqual(tree);
  expect(await run("mv", `${url}/a.txt`, `${url}/A.txt`)).toMatchObject(CLEAN);
  expect(readTree(pub)).toEqual({ readme: "text", "A.txt": "lower", "one.txt": "1" });
});

describe.each([
  [
    "vsftpd on local time",
    () => startServer("vsftpd", { timeZone: "EST5", extra: ["use_localtime=YES"] }).then(withCommand),
  ],
  ["OpenSSH", () => startHost("OpenSSH")],
  ["nginx", () => startHost("nginx")],
])("a local file that %s serves", (_, start) => {
  it.each(["cp", "mv"])("is refused as the source or the target of its own %s --inplace", async (verb) => {
    const { url, pub, run, serve } = await start();
    // A small file would be read whole before it was emptied.
    serve({ file: noise(8_000_000) });
    const before = readTree(pub);
    const ends = [`${pub}/file`, `${url}/file`];
    for (const [from, to] of [ends, [...ends].reverse()]) {
      const { code, stderr } = await run(verb, "--inplace", from, to);
      expect([readTree(pub), code, stderr]).toEqual([before, 1, expect.stringContaining("are the same")]);
    }
  });

  it("survives a move onto itself", async () => {
    const { url, pub, run, serve } = await start();
    serve({ "d/file": "precious" });
    const ends = [`${pub}/d/file`, `${url}/d/file`];
    for (const [from, to] of [ends, [...ends].reverse(), [`${pub}/d`, url], [`${url}/d`, pub]]) {
      const { code } = await run("mv", from, to);
      expect([from, readTree(pub), code]).toEqual([from, { "d/file": "precious" }, 1]);
    }
  });

  it("is replaced in place by another of the same size and time", async () => {
    const { url, pub, cwd, run, serve } = await start();
    serve({ file: "old" });
    writeTree(cwd, { file: "new" });
    for (const folder of [pub, cwd]) fs.utimesSync(`${folder}/file`, 1e9, 1e9);
    expect(await run("cp", "--inplace", "file", url)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual({ file: "new" });
  });
});
