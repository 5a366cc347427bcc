import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { AWKWARD, readTree, type Tree, writeTree } from "../support/trees.ts";
import { CLEAN, type HostName, startHost } from "./hosts.ts";

const EXTRAS = { "extra.txt": "x", "extra dir/below/file": "y", "a/b/extra": "z", "extra empty": null };

const withoutDotNames = (tree: Tree) => Object.fromEntries(Object.entries(tree).filter(([name]) => name[0] !== "."));
const under = (top: string, tree: Tree) =>
  Object.fromEntries(Object.entries(tree).map(([name, content]) => [`${top}/${name}`, content]));

describe.each<HostName>(["vsftpd", "OpenSSH", "ProFTPD's SFTP", "nginx", "case-blind rclone"])("%s", (name) => {
  const listed = name === "nginx" ? withoutDotNames(AWKWARD) : AWKWARD;

  it("is made a mirror of an awkward tree, which a second sync leaves alone", async () => {
    const { url, pub, cwd, run } = await startHost(name, { ...EXTRAS, "plain.txt": "outdated" });
    const expected = readTree(writeTree(cwd, AWKWARD));
    expect(await run("sync", "--delete", ".", url)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual(expected);

    const again = await run("sync", "--delete", "--json", ".", url);
    expect(again).toMatchObject(CLEAN);
    // What nginx does not list is sent each time.
    const files = Object.keys(AWKWARD).length - Object.keys(listed).length;
    expect(JSON.parse(again.stdout.trim().split("\n").at(-1)).result).toMatchObject({ files, deleted: 0 });
    expect(readTree(pub)).toEqual(expected);
  });

  it("has an awkward tree mirrored from it", async () => {
    const { url, pub, cwd, run } = await startHost(name, listed);
    writeTree(cwd, { ...EXTRAS, ".extra": "w", "plain.txt": "outdated" });
    expect(await run("sync", "--delete", url, ".")).toMatchObject(CLEAN);
    expect(readTree(cwd)).toEqual(readTree(pub));
    expect(await run("check", url, ".")).toMatchObject(CLEAN);
  });

  it("has an awkward tree moved to it", async () => {
    const { url, pub, cwd, run } = await startHost(name);
    const expected = readTree(writeTree(`${cwd}/tree`, AWKWARD));
    expect(await run("mv", "tree", `${url}/moved`)).toMatchObject(CLEAN);
    expect([readTree(pub), readTree(cwd)]).toEqual([under("moved", expected), {}]);
  });

  it("has an awkward tree copied, renamed and removed on it", async () => {
    const { url, pub, run } = await startHost(name, under("tree", listed));
    const expected = readTree(`${pub}/tree`);
    expect(await run("cp", "-r", `${url}/tree`, `${url}/twin`)).toMatchObject(CLEAN);
    expect(await run("mv", `${url}/twin`, `${url}/renamed`)).toMatchObject(CLEAN);
    expect(await run("rm", "-r", `${url}/tree`)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual(under("renamed", expected));
  });
});

it.each<HostName>(["vsftpd", "OpenSSH", "ProFTPD's SFTP", "Apache", "case-blind rclone"])(
  "moves an awkward tree from %s",
  async (name) => {
    const { url, pub, cwd, run } = await startHost(name, under("tree", AWKWARD));
    const expected = readTree(`${pub}/tree`);
    expect(await run("mv", `${url}/tree`, "moved")).toMatchObject(CLEAN);
    expect([readTree(cwd), readTree(pub)]).toEqual([under("moved", expected), {}]);
  },
);

it("moves all that nginx lists of an awkward tree, and leaves it the rest", async () => {
  const { url, pub, cwd, run } = await startHost("nginx", under("tree", AWKWARD));
  const expected = withoutDotNames(readTree(`${pub}/tree`));
  const { code, stderr } = await run("mv", `${url}/tree`, "moved");
  const filesLeft = Object.entries(readTree(`${pub}/tree`)).filter(([, content]) => content !== null);
  expect(Object.fromEntries(filesLeft)).toEqual({ ".dotfile": "hidden", ".dotdir/.inner": "deeper" });
  expect([readTree(`${cwd}/moved`), fs.readdirSync(cwd)]).toEqual([expected, ["moved"]]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("does not list names that start with a dot")]);
});
