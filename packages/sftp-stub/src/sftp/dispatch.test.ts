import { expect, it } from "vitest";
import { connected } from "../client.fixture.ts";

const status = (code: number) => ({ code });

it("writes past the end, appends, truncates and creates exclusively", async () => {
  const { stub, call } = await connected({ files: { a: "ab" } });
  async function write(flags: string, text: string, offset: number): Promise<unknown> {
    await call("write", await call("open", "/a", flags), Buffer.from(text), 0, text.length, offset);
    return stub.volume.readFileSync("/a", "utf8");
  }
  expect(await write("r+", "c", 4)).toBe("ab\0\0c");
  expect(await write("a", "d", 0)).toBe("ab\0\0cd");
  expect(await write("w", "e", 0)).toBe("e");
  await expect(write("wx", "f", 0)).rejects.toMatchObject(status(4));
  await expect(write("r", "f", 0)).rejects.toMatchObject(status(2));
  await expect(write("r+", "f", 2 ** 40)).rejects.toMatchObject(status(4));
  expect(stub.volume.toJSON()).toEqual({ "/a": "e" });
});

it("creates a read-only file and writes to it, under a umask of 022", async () => {
  const { stub, call } = await connected();
  const handle = await call("open", "/a", "w", 0o466);
  await call("write", handle, Buffer.from("x"), 0, 1, 0);
  await call("ext_openssh_fsync", handle);
  expect(await call("fstat", handle)).toMatchObject({ mode: 0o100444, size: 1 });
  await expect(call("open", "/a", "w")).rejects.toMatchObject(status(3));
  expect(stub.volume.toJSON()).toEqual({ "/a": "x" });
});

it.each([
  [4, "open", "/full", "w"],
  [2, "open", "/missing", "r"],
  [2, "open", "/missing/a", "w"],
  [4, "open", "/new/", "w"],
  [2, "stat", "/file/"],
  [2, "opendir", "/file"],
  [4, "mkdir", "/file"],
  [2, "mkdir", "/missing/a"],
  [5, "mkdir", "x".repeat(256)],
  [4, "rmdir", "/full"],
  [2, "rmdir", "/file"],
  [5, "rmdir", "/empty/."],
  [4, "unlink", "/empty"],
  [5, "readlink", "/file"],
  [4, "symlink", "x", "/file"],
  [2, "realpath", "/missing/a"],
  [4, "close", Buffer.from("none")],
  [4, "rename", "/file", "/full/a"],
  [2, "rename", "/missing", "/file"],
  [4, "ext_openssh_rename", "/file", "/empty"],
  [2, "ext_openssh_rename", "/empty", "/file"],
  [4, "ext_openssh_rename", "/empty", "/full"],
  [5, "ext_openssh_rename", "/full", "/full/inside"],
  [4, "ext_openssh_rename", "/full/a", "/full"],
])("gives status %i for %s %s, and changes nothing (case %#)", async (code, method, ...words) => {
  const files = { "/file": "f", "/full/a": "a", "/empty": null };
  const { stub, call } = await connected({ files });
  await expect(call(method, ...words)).rejects.toMatchObject(status(code));
  expect(stub.volume.toJSON()).toEqual(files);
});

it("replaces a file, an empty directory or nothing with posix-rename", async () => {
  const { stub, call } = await connected({ files: { a: "new", b: "old", "d/c": "c", e: null } });
  await call("ext_openssh_rename", "/a", "/b");
  await call("ext_openssh_rename", "/b", "/b");
  await call("ext_openssh_rename", "/d", "/e");
  expect(stub.volume.toJSON()).toEqual({ "/b": "new", "/e/c": "c" });
  await call("unlink", "/b");
  await call("unlink", "/e/c");
  await call("rmdir", "/e");
  expect(stub.volume.readdirSync("/")).toEqual([]);
});

it("renames and removes a link, and leaves its target", async () => {
  const { stub, call } = await connected({ files: { a: "text" } });
  await call("symlink", "a", "/link");
  await call("rename", "/link", "/moved");
  expect(await call("readlink", "/moved")).toBe("a");
  expect(await call("lstat", "/moved")).toMatchObject({ mode: 0o120777, size: 1 });
  expect(await call("stat", "/moved")).toMatchObject({ mode: 0o100644, size: 4 });
  await call("unlink", "/moved");
  expect(stub.volume.readdirSync("/")).toEqual(["a"]);
});

it("follows links before dots, and gives up on a loop", async () => {
  const { stub, call } = await connected({ files: { "a/b": null } });
  await call("symlink", "/a/b", "/link");
  await call("symlink", "loop", "/loop");
  await call("mkdir", "/link/c");
  expect(stub.volume.readdirSync("/a/b")).toEqual(["c"]);
  expect(await call("realpath", "/link/../new")).toBe("/a/new");
  await expect(call("stat", "/loop")).rejects.toMatchObject(status(2));
});

it("sets size, times and mode, and keeps mtime through a chmod", async () => {
  const { call } = await connected({ files: { a: "abcdef" } });
  await call("setstat", "/a", { size: 2, atime: 1000, mtime: 2000 });
  await call("chmod", "/a", 0o600);
  expect(await call("stat", "/a")).toMatchObject({ size: 2, mode: 0o100600, atime: 1000, mtime: 2000 });
  await call("fchmod", await call("open", "/a", "r"), 0o640);
  expect(await call("stat", "/a")).toMatchObject({ mode: 0o100640, mtime: 2000 });
});

it("denies changes in a directory that is not writable", async () => {
  const { call } = await connected({ files: { "d/a": "" } });
  await call("chmod", "/d", 0o555);
  await expect(call("unlink", "/d/a")).rejects.toMatchObject(status(3));
  await expect(call("open", "/d/b", "w")).rejects.toMatchObject(status(3));
});

it("lists the dots, and longnames in OpenSSH's columns", async () => {
  const { stub, call } = await connected({ files: { "d/a b": "abc" } });
  stub.volume.chmodSync("/d/a b", 0o4754);
  stub.volume.utimesSync("/d/a b", 0, new Date("2001-02-03T04:05:06Z"));
  expect(await call("readdir", "/d", { full: true })).toMatchObject([
    { filename: ".", longname: expect.stringMatching(/^drwxr-xr-x .* \d\d:\d\d \.$/) },
    { filename: ".." },
    { filename: "a b", longname: "-rwsr-xr--    1 test     test            3 Feb  3  2001 a b" },
  ]);
});
