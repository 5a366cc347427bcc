import fs from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { urlop } from "../support/command.ts";
import { readTree, scratch, setTime, writeTree } from "../support/trees.ts";
import { CLEAN, type HostName, startHost } from "./hosts.ts";

const filesSent = ({ stdout }: { stdout: string }) => JSON.parse(stdout.trim().split("\n").at(-1)).result.files;

describe.each(["ftp.type=ascii", "checkSize=false"])("a sync to vsftpd with %s", (option) => {
  it("sends a file that has grown within the minute, and then settles", async () => {
    const { url, pub, cwd, run } = await startHost("vsftpd");
    const minute = Math.floor(Date.now() / 60_000 - 10) * 60_000;
    const sync = () => run("sync", "--json", "-o", option, ".", url);
    for (const [text, second] of [
      ["one\n", 10],
      ["one\ntwo\n", 40],
    ] as const) {
      setTime(`${writeTree(cwd, { log: text })}/log`, minute + second * 1000);
      expect(await sync()).toMatchObject(CLEAN);
      expect(readTree(pub)).toEqual({ log: text });
    }
    expect(filesSent(await sync())).toBe(0);
  });
});

describe.each<HostName>(["OpenSSH", "ProFTPD's SFTP"])("a time that SFTP cannot hold, on %s", (name) => {
  it.each(["1960", "2200"])("settles for a file from %s, which is sent again once it is edited", async (year) => {
    const { url, pub, cwd, run } = await startHost(name);
    setTime(`${writeTree(cwd, { file: "text" })}/file`, `${year}-06-01T12:00:00Z`);
    const sync = () => run("sync", "--json", ".", url);
    expect([filesSent(await sync()), filesSent(await sync())]).toEqual([1, 0]);
    expect(await run("check", ".", url)).toMatchObject(CLEAN);

    setTime(`${writeTree(cwd, { file: "edit" })}/file`, "2020-06-01T12:00:00Z");
    expect([filesSent(await sync()), readTree(pub)]).toEqual([1, { file: "edit" }]);
  });
});

it.each<HostName>(["OpenSSH", "ProFTPD's SFTP"])("sends %s a changed mode and the sticky bit", async (name) => {
  const { url, pub, cwd, run } = await startHost(name);
  fs.chmodSync(`${writeTree(cwd, { "spool/file": "text" })}/spool`, 0o1777);
  expect(await run("sync", "-p", ".", url)).toMatchObject(CLEAN);
  fs.chmodSync(`${cwd}/spool/file`, 0o600);
  expect(await run("sync", "-p", ".", url)).toMatchObject(CLEAN);
  expect(["spool", "spool/file"].map((path) => fs.statSync(`${pub}/${path}`).mode & 0o7777)).toEqual([0o1777, 0o600]);
});

it("keeps owners, modes and times when root moves a tree to another file system", async () => {
  const [cwd, other] = [scratch(), fs.mkdtempSync("/dev/shm/urlop-test-")];
  onTestFinished(() => fs.rmSync(other, { recursive: true }));
  expect(fs.statSync(other).dev).not.toBe(fs.statSync(cwd).dev);
  const modes = { "tree/spool/tool": 0o6755, "tree/private": 0o600, "tree/spool": 0o1777, tree: 0o2750, single: 0o640 };
  writeTree(cwd, { "tree/spool/tool": "t", "tree/private": "p", "tree/link": { link: "private" }, single: "s" });
  fs.lchownSync(`${cwd}/tree/link`, 7, 8);
  for (const [at, [path, mode]] of Object.entries(modes).entries()) {
    fs.chownSync(`${cwd}/${path}`, 1000 + at, 2000 + at);
    fs.chmodSync(`${cwd}/${path}`, mode);
    setTime(`${cwd}/${path}`, "2019-05-06T07:08:09Z");
  }
  const attributesIn = (root: string) =>
    [...Object.keys(modes), "tree/link"].map((path) => {
      const stats = fs.lstatSync(`${root}/${path}`);
      return [path, stats.uid, stats.gid, stats.mode.toString(8), stats.isSymbolicLink() || stats.mtime];
    });
  const expected = attributesIn(cwd);
  expect(await urlop(["mv", "tree", "single", other], { cwd })).toMatchObject(CLEAN);
  expect([attributesIn(other), readTree(cwd)]).toEqual([expected, {}]);
});
