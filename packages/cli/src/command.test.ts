import fs from "node:fs";
import { expect, it } from "vitest";
import manifest from "../../../package.json" with { type: "json" };
import { inShell, progressOf, startUrlop, urlop } from "../../../test/support/command.ts";
import { startFtpSrv } from "../../../test/support/ftp-srv.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { noise, readTree, scratch, setTime, writeTree } from "../../../test/support/trees.ts";

const oneLine = (pattern) => expect.stringMatching(new RegExp(`^urlop: [^\\n]*(${pattern.source})[^\\n]*\\n$`));
const linesOf = ({ stdout }) =>
  stdout
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

it("gives its version, its help with examples, and its protocols", async () => {
  expect(await urlop(["--version"])).toMatchObject({ code: 0, stdout: `${manifest.version}\n` });
  for (const words of [["--help"], ["cp", "--help"]])
    expect(await urlop(words)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/--connections[\s\S]*Examples:\n {2}urlop /),
    });
  expect((await urlop(["protocols"])).stdout).toMatch(/^ftpes: +listChildren stat get put mkdir remove rename/m);
  expect((await urlop([])).code).toBe(2);
});

it("works on a server from mkdir to rm", async () => {
  const { url, root } = await startFtpSrv();
  const cwd = writeTree(scratch(), { "a.txt": "hello" });
  const quietly = async (words, input?) =>
    expect(await urlop(words, { cwd, input })).toMatchObject({ code: 0, stdout: "", stderr: "" });
  await quietly(["mkdir", "-p", `${url}/x/y`]);
  await quietly(["cp", "a.txt", `${url}/x`]);
  await quietly(["cp", "-", `${url}/x/y/piped`], "from stdin");
  await quietly(["mv", `${url}/x/a.txt`, `${url}/x/b.txt`]);
  expect((await urlop(["ls", "-R", `${url}/x`])).stdout).toBe("b.txt\ny\ny/piped\n");
  expect((await urlop(["cat", `${url}/x/*.txt`, `${url}/x/y/piped`])).stdout).toBe("hellofrom stdin");
  expect((await urlop(["cp", `${url}/x/b.txt`, "-"])).stdout).toBe("hello");
  expect(linesOf(await urlop(["stat", "--json", `${url}/x/b.txt`]))).toMatchObject([
    { name: "b.txt", type: "file", size: 5 },
  ]);
  await quietly(["rm", "-r", "--exclude", "piped", `${url}/x`]);
  expect(readTree(root)).toEqual({ "x/y/piped": "from stdin" });
});

it("lists in columns, and as JSON with ISO times", async () => {
  const cwd = writeTree(scratch(), { b: "12345", a: { link: "b" } });
  fs.chmodSync(`${cwd}/b`, 0o4750);
  setTime(`${cwd}/b`, "2020-01-02T03:04:05Z");
  expect((await urlop(["ls", "-l", "."], { cwd })).stdout).toMatch(
    /^lrwxrwxrwx \d+ \d+ - [\d-]+ [\d:]+ a -> b\n-rwsr-x--- \d+ \d+ 5 2020-01-02 03:04 b\n$/,
  );
  expect(linesOf(await urlop(["ls", "--json", "b"], { cwd }))).toMatchObject([
    { name: "b", size: 5, modified: "2020-01-02T03:04:05.000Z" },
  ]);
});

it("takes an argument that is not UTF-8", async () => {
  const cwd = writeTree(scratch(), { "caf\udce9": "bytes" });
  expect(await inShell("urlop cat $'caf\\xe9'", { cwd })).toMatchObject({ code: 0, stdout: "bytes" });
});

it("ends quietly when its reader has seen enough, and loudly when stdout is full", async () => {
  const { url } = await startScriptedFtp({ files: { big: "line\n".repeat(3_000_000) } });
  expect(await inShell(`urlop cat ${url}/big | head -n 1`)).toMatchObject({ code: 0, stdout: "line\n", stderr: "" });
  expect(await inShell(`urlop cat ${url}/big > /dev/full`)).toMatchObject({
    code: 1,
    stderr: oneLine(/no space left/),
  });
});

it("exits 130 on Ctrl-C, keeps the old file, and goes on from there next time", async () => {
  const cwd = writeTree(scratch(), { from: noise(5_000_000), to: "old" });
  const running = startUrlop(["cp", "--json", "--limit-rate", "200K", "from", "to"], { cwd });
  await progressOf(running, 20_000);
  running.child.kill("SIGINT");
  expect([await running.ended, readTree(cwd).to]).toMatchObject([{ code: 130, stderr: "" }, "old"]);
  expect(linesOf(await urlop(["cp", "--json", "from", "to"], { cwd })).at(-1).result.bytes).toBeLessThan(4_990_000);
  expect(readTree(cwd)).toEqual({ from: readTree(cwd).from, to: readTree(cwd).from });
});

it("prints sync's plan and check's differences, with filters in the order typed", async () => {
  const cwd = writeTree(scratch(), { "a/keep.log": "", "a/x.log": "", "a/d/y": "", "b/old": "", "b/z.log": "" });
  const flags = ["--include", "keep.log", "--exclude", "*.log"];
  const sorted = ({ code, stdout }) => [code, ...stdout.trim().split("\n").sort()];
  expect(sorted(await urlop(["sync", "--delete", "--dry-run", ...flags, "a", "b"], { cwd }))).toEqual([
    0,
    "copy    d/y",
    "copy    keep.log",
    "delete  old",
    "mkdir   d",
  ]);
  expect(sorted(await urlop([...flags, "check", "a", "b"], { cwd }))).toEqual([
    1,
    "extra   old",
    "missing d",
    "missing d/y",
    "missing keep.log",
  ]);
  expect(await urlop(["sync", "--delete", "--max-delete", "0", ...flags, "a", "b"], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--max-delete allows 0"),
  });
  expect((await urlop(["sync", "--delete", ...flags, "a", "b"], { cwd })).code).toBe(0);
  expect([await urlop([...flags, "check", "a", "b"], { cwd }), readTree(`${cwd}/b`)]).toMatchObject([
    { code: 0, stdout: "" },
    { "z.log": "" },
  ]);
});

it("lists each failure of a tree, and then what was done", async () => {
  const { url } = await startScriptedFtp();
  const cwd = writeTree(scratch(), { "d/good": "", "d/bad\n1": "", "d/bad\n2": "" });
  expect(await urlop(["cp", "-r", "d", url], { cwd })).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^(urlop: .*bad%0A\d: FTP cannot carry.*\n){2}1 file copied, 2 failed\n$/),
  });
});

it("sends raw commands from the URL's directory, and stops at a refusal", async () => {
  const server = await startScriptedFtp({ files: { d: null } });
  expect(await urlop(["quote", `${server.url}/d`, "PWD", "BOGUS x", "SYST"])).toMatchObject({
    code: 1,
    stdout: '257 "/d"\n500 Unknown command\n',
  });
  expect(server.sent("SYST")).toEqual([]);
});

it("ends although it is waiting on a pipe that nobody opens", async () => {
  expect(await inShell("mkfifo p; urlop cat -o timeout=200ms p")).toMatchObject({
    code: 5,
    stderr: oneLine(/timed out/),
  });
});
