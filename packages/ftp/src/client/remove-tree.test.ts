import fs from "node:fs";
import { expect, it } from "vitest";
import { loggedIn, newClient } from "../../../../test/support/ftp-client.ts";
import { startFtpSrv } from "../../../../test/support/ftp-srv.ts";
import { codeOf, failure } from "../../../../test/support/library.ts";
import { unixLine } from "../../../../test/support/scripted-ftp.ts";
import { AWKWARD, readTree, writeTree } from "../../../../test/support/trees.ts";

const recursive = { recursive: true };
const LINKED = { "keep/a": "mine", "d/link": { link: "../keep" }, "d/b": "x" };
const listingLinksAsDirectories = (session) =>
  session.send(
    session
      .entries()
      .map(({ name, stats }) => unixLine(name, { type: stats.isFile() ? "-" : "d" }))
      .join(""),
  );

it.each(["remove", "rmdir"])("%s takes a tree of odd names, and stays in its directory", async (method) => {
  const { client, server } = await loggedIn({ files: { "up/keep": "mine" } });
  writeTree(`${server.root}/up/d`, AWKWARD);
  client.cd("up");
  await client[method]("d/", recursive);
  expect([readTree(server.root), await client.pwd()]).toEqual([{ "up/keep": "mine" }, "/up"]);
});

it("takes a file with remove but not with rmdir, and reports a path that is missing", async () => {
  const { client, server } = await loggedIn({ files: { a: "x" } });
  expect((await failure(client.rmdir("a", recursive))).message).toBe("a: not a directory");
  await client.remove("a", recursive);
  expect([readTree(server.root), await codeOf(client.remove("a", recursive))]).toEqual([{}, "NotFound"]);
});

it("refuses a path that ends in no name, and an option that it cannot honour", async () => {
  const { client, server } = await loggedIn({ files: { "d/a": "x" } });
  for (const path of ["", "/", ".", "d/.", "d/../", undefined, "d\r\nDELE d/a"])
    expect(await codeOf(client.remove(path, recursive))).toBe("InvalidUrl");
  expect(await codeOf(client.remove("d", { recursive: "false" as never }))).toBe("Parse");
  expect(await codeOf(client.remove("d", { recursive: true, dryRun: true } as never))).toBe("Parse");
  expect(readTree(server.root)).toEqual({ "d/a": "x" });
});

it("moves up when the working directory goes", async () => {
  const { client } = await loggedIn({ files: { "up/d/e/a": "x" } });
  client.cd("up/d/e");
  await client.rmdir("/up/d", recursive);
  expect(await client.pwd()).toBe("/up");
});

it.each(["d", "d/link/"])("removes a link that is listed as a directory, and not its target (%s)", async (path) => {
  const { client, server } = await loggedIn({ files: LINKED, on: { LIST: listingLinksAsDirectories } });
  await client.remove(path, recursive);
  expect([readTree(server.root)["keep/a"], fs.existsSync(`${server.root}/${path}`)]).toEqual(["mine", false]);
});

it("does not enter a link that is listed as a directory and cannot be removed", async () => {
  const DELE = (_, name, usual) => (name === "/d/link" ? "550 No" : usual());
  const PWD = (session) => `257 "${fs.realpathSync(session.path(".")).slice(session.root.length) || "/"}"`;
  const { client, server } = await loggedIn({ files: LINKED, on: { LIST: listingLinksAsDirectories, DELE, PWD } });
  expect((await failure(client.remove("d", recursive))).message).toMatch(/^d: could not remove link: .* not followed/);
  expect(readTree(server.root)).toEqual({ "keep/a": "mine", "d/link": { link: "../keep" } });
});

it("stays inside the tree on ftp-srv, which follows links and takes a backslash for a slash", async () => {
  const server = await startFtpSrv();
  writeTree(server.root, { ...LINKED, "d/..\\keep\\a": "x" });
  const client = newClient();
  client.connectToHost("127.0.0.1", server.port);
  await client.login("ann", "s3cret-word");
  await failure(client.remove("d", recursive));
  expect([readTree(server.root)["keep/a"], readTree(server.root)["d/b"]]).toEqual(["mine", undefined]);
});

it("sends nothing for a listed name that leads out of the tree", async () => {
  const LIST = (session, _, usual) => (session.cwd === "/d" ? session.send(unixLine("../keep/a")) : usual());
  const { client, server } = await loggedIn({ files: { "keep/a": "mine", "d/b": "x" }, on: { LIST } });
  await failure(client.remove("d", recursive));
  expect(readTree(server.root)["keep/a"]).toBe("mine");
});

it("fails for a directory whose listing hides an entry", async () => {
  const LIST = (session, argument, usual) => (argument ? "550 No such file" : usual(session));
  const { client, server } = await loggedIn({ files: { "d/e/.hidden": "x", "d/z": "x" }, on: { LIST } });
  expect((await failure(client.remove("d", recursive))).message).toMatch(/could not remove e: .*does not list/);
  expect(readTree(server.root)).toEqual({ "d/e/.hidden": "x" });
});

it("lists again while a capped listing shows more", async () => {
  const LIST = (session) => {
    const lines = session.entries().map(({ name, stats }) => unixLine(name, { type: stats.isFile() ? "-" : "d" }));
    return session.send(lines.slice(0, 2).join(""), lines.length > 2 ? "226 Output truncated" : "226 Done");
  };
  const files = Object.fromEntries([..."abcdefg"].map((name) => [`d/${name}`, "x"]));
  const { client, server } = await loggedIn({ files, on: { LIST } });
  await client.remove("d", recursive);
  expect(readTree(server.root)).toEqual({});
});

it("does not take one directory for another where PWD leaves its quotes single", async () => {
  const files = { 'a" b/d/x': "x", "a/d/x": "mine" };
  const { client, server } = await loggedIn({ files, on: { PWD: ({ cwd }) => `257 "${cwd}" is where you are` } });
  expect(await codeOf(client.remove('a" b/d', recursive))).toBe("Unsupported");
  expect(readTree(server.root)).toEqual(files);
});
