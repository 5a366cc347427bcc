import fs from "node:fs";
import { copy, move } from "urlop";
import { describe, expect, it } from "vitest";
import { failure, operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";
import { startScriptedFtp } from "../../../test/support/scripted-ftp.ts";
import { freshVolume, noise, readTree, scratch, writeTree } from "../../../test/support/trees.ts";

/** A registry in which `change` can alter the local protocol. */
const altered = (change) => ({
  registry: testRegistry().use((protocol, { url }) =>
    url.protocol === "file:" ? { ...protocol, ...change(protocol) } : protocol,
  ),
});

describe("move", () => {
  it("renames within a disk, and merges into a directory that is there", async () => {
    const root = writeTree(scratch(), { "a/x": "x", "b/d/y": "y", "to/b/d/z": "z" });
    const { ino } = fs.statSync(`${root}/a/x`);
    await move([`${root}/a`, `${root}/b`], `${root}/to`);
    expect([readTree(root), fs.statSync(`${root}/to/a/x`).ino]).toEqual([
      { "to/a/x": "x", "to/b/d/y": "y", "to/b/d/z": "z" },
      ino,
    ]);
  });

  it("flushes each copy before it removes the source, where it cannot rename", async () => {
    const root = writeTree(scratch(), { "from/d/x": "x", "from/l": { link: "d" } });
    const steps = [];
    const options = altered((inner) => ({
      operationPut: (request) => steps.push(`put ${request.durable}`) && inner.operationPut(request),
      operationRename: (request) =>
        request.path.includes("/from")
          ? Promise.reject(Object.assign(new Error(), { code: "EXDEV" }))
          : steps.push(`rename ${request.durable}`) && inner.operationRename(request),
      operationRemove: (request) => {
        if (request.path.endsWith("/x")) steps.push("remove");
        return inner.operationRemove(request);
      },
    }));
    await move(`${root}/from`, `${root}/to`, options);
    expect([steps, readTree(root)]).toEqual([
      ["put true", "rename true", "remove"],
      { "to/d/x": "x", "to/l": { link: "d" } },
    ]);
  });

  it("names a full disk, and keeps the source", async () => {
    const [volume, root] = [freshVolume(), scratch()];
    const at = operatorAt(volume);
    await at.put("a", "precious");
    const options = altered((inner) => ({
      operationPut: (request) => inner.operationPut({ ...request, path: "/dev/full" }),
    }));
    expect((await failure(move(`${volume}/a`, root, options))).message).toMatch(/no space left/);
    expect([await textOf(at.get("a")), readTree(root)]).toEqual(["precious", {}]);
  });

  it("leaves what is excluded, or cannot be moved", async () => {
    const server = await startScriptedFtp();
    const root = writeTree(scratch(), { "d/a": "a", "d/keep.tmp": "t", "d/sub/l": { link: "../a" }, "d/gone/b": "b" });
    expect(
      (await failure(move(`${root}/d`, server.url, { registry: testRegistry(), filters: [{ exclude: "*.tmp" }] })))
        .message,
    ).toMatch(/not moved: it is a link/);
    expect([readTree(root), readTree(server.root)]).toEqual([
      { "d/keep.tmp": "t", "d/sub/l": { link: "../a" } },
      { "d/a": "a", "d/gone/b": "b", "d/sub": null },
    ]);
  });

  it("loses nothing onto or into itself, by whatever URL", async () => {
    const server = await startScriptedFtp({ files: { f: "f", "d/x": "x", "d/e": null, l: { link: "f" } } });
    const { root, url } = server;
    const before = readTree(root);
    const other = url.replace("127.0.0.1", "someone@localhost");
    for (const [from, to] of [
      [`${root}/f`, `${root}/f`],
      [`${root}/l`, `${root}/f`],
      [`${root}/f`, `${url}/f`],
      [`${url}/f`, root],
      [`${url}/d`, `${other}/`],
      [`${root}/d`, url],
      [`${url}/d`, `${url}//d/e`],
    ]) {
      expect((await failure(move(from, to, { registry: testRegistry() }))).message).toMatch(/the same|into itself/);
      expect(readTree(root)).toEqual(before);
    }
    expect((await failure(move(`${root}/d`, `${url}/d/e/new`, { registry: testRegistry() }))).message).toMatch(
      /into itself/,
    );
    expect(Object.values(readTree(root))).toContain("x");
  });
});

describe("an entry that is its own target under another name", () => {
  it("is not moved between two mounts of one directory", async () => {
    const root = writeTree(scratch(), { "a/f": "only", "a/d/g": "also", b: null });
    const mounted = (path) => path?.replace(`${root}/b`, `${root}/a`);
    const crosses = ({ path, to }) => to && path.startsWith(`${root}/a`) && to.startsWith(`${root}/b`);
    const remapped = (method) => (request) =>
      crosses(request)
        ? Promise.reject(Object.assign(new Error(), { code: "EXDEV" }))
        : method({ ...request, path: mounted(request.path), to: mounted(request.to) });
    const options = altered(({ traits, operationRealPath, ...inner }) =>
      Object.fromEntries(Object.entries(inner).map(([name, method]) => [name, remapped(method)])),
    );
    for (const name of ["f", "d"])
      expect((await failure(move(`${root}/a/${name}`, `${root}/b`, options))).message).toMatch(/the same/);
    expect(readTree(root)).toEqual({ "a/f": "only", "a/d/g": "also", b: null });
  });

  it("is not moved over the other sources of the same move", async () => {
    const root = writeTree(scratch(), { "a/f": "outer", "a/a/f": "inner" });
    await failure(move([`${root}/a/a`, `${root}/a/f`], root));
    expect(readTree(root)).toEqual({ f: "outer", "a/a/f": "inner" });
  });

  it("is not emptied by a copy in place onto its hard link", async () => {
    const root = writeTree(scratch(), { a: noise(2_000_000) });
    fs.linkSync(`${root}/a`, `${root}/b`);
    const before = readTree(root);
    expect([(await copy(`${root}/a`, `${root}/b`, { inPlace: true })).unchanged, readTree(root)]).toEqual([1, before]);
  });

  it.each([copy, move])("is not replaced by a link to it", async (transfer) => {
    const root = writeTree(scratch(), { "d/f": "only", "s/f": { link: "../d/f" } });
    expect([(await failure(transfer(`${root}/s/.`, `${root}/d`))).message, readTree(root)["d/f"]]).toEqual([
      expect.stringMatching(/the same/),
      "only",
    ]);
  });
});
