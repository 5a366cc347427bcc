import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { urlop } from "../support/command.ts";
import { startReverseProxy } from "../support/reverse-proxy.ts";
import { startS3rver } from "../support/s3.ts";
import { s3Error } from "../support/scripted-s3.ts";
import { readTree, scratch, writeTree } from "../support/trees.ts";
import { CLEAN, type HostName, startHost, withCommand } from "./hosts.ts";
import { startServer } from "./servers.ts";
import { startWebServer } from "./web-servers.ts";

describe.each<HostName>(["OpenSSH", "ProFTPD's SFTP", "vsftpd", "ProFTPD", "Pure-FTPd", "nginx", "Apache"])(
  "a directory that %s may read but not enter",
  (name) => {
    // nginx answers with a server error.
    const DENIED = [name === "nginx" ? 1 : 4, expect.stringContaining("/s/d")];

    async function startWithLockedDirectory() {
      const host = await startHost(name, { "s/d/file": "precious", "s/top": "top" });
      fs.chmodSync(`${host.pub}/s/d`, 0o644);
      return host;
    }

    it("fails a sync, which deletes nothing from the backup", async () => {
      const { url, cwd, run } = await startWithLockedDirectory();
      writeTree(cwd, { "d/file": "precious" });
      const { code, stderr } = await run("sync", "--delete", `${url}/s`, ".");
      expect(readTree(cwd)).toEqual({ "d/file": "precious", top: "top" });
      expect([code, stderr]).toEqual(DENIED);
    });

    it("fails a move, and keeps its file", async () => {
      const { url, pub, run } = await startWithLockedDirectory();
      const { code, stderr } = await run("mv", `${url}/s`, "moved");
      expect(readTree(pub)).toEqual({ "s/d/file": "precious" });
      expect([code, stderr]).toEqual(DENIED);
    });

    it("is not taken by check to equal an empty one", async () => {
      const { url, cwd, run } = await startWithLockedDirectory();
      writeTree(cwd, { d: null, top: "top" });
      const { code, stderr } = await run("check", "--size-only", `${url}/s`, ".");
      expect([code, stderr]).toEqual(DENIED);
    });
  },
);

describe("nginx's WebDAV, which lists no dot names", () => {
  const TREE = { "d/.env": "secret", "d/app.log": "log" };
  const KEPT = [1, expect.stringMatching(/\/d\/?: .*kept.*does not list names that start with a dot/)];

  it("keeps the directory that a move has emptied of listed files", async () => {
    const { url, pub, cwd, run } = await startHost("nginx", TREE);
    const { code, stderr } = await run("mv", `${url}/d`, ".");
    expect([readTree(pub), readTree(cwd)]).toEqual([{ "d/.env": "secret" }, { "d/app.log": "log" }]);
    expect([code, stderr]).toEqual(KEPT);
  });

  it("takes hidden names along when a directory is renamed", async () => {
    const { url, pub, run } = await startHost("nginx", TREE);
    expect(await run("mv", `${url}/d`, `${url}/e`)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual({ "e/.env": "secret", "e/app.log": "log" });
  });

  it("loses no hidden name when a directory is moved onto one that lists as empty", async () => {
    const { url, pub, run } = await startHost("nginx", { "d/app.log": "log", "e/d/.env": "secret" });
    await run("mv", `${url}/d`, `${url}/e`);
    expect(readTree(`${pub}/e`)).toEqual(TREE);
  });

  it("has its hidden names kept in a mirror, with a warning", async () => {
    const { url, cwd, run } = await startHost("nginx", { ...TREE, "d/.git/HEAD": "main" });
    writeTree(cwd, { ".env": "secret", ".git/HEAD": "main", ".gone": "x", gone: "y" });
    const { code, stderr } = await run("sync", "--delete", `${url}/d`, ".");
    expect(readTree(cwd)).toEqual({ ".env": "secret", ".git/HEAD": "main", "app.log": "log" });
    expect([code, stderr]).toEqual([0, expect.stringContaining(".env")]);
  });

  it("as a mirror, loses an extra directory whole and keeps the dot names that were sent", async () => {
    const { url, pub, cwd, run } = await startHost("nginx", {
      "extra/.env": "old",
      "extra/file": "x",
      "d/.env": "old",
    });
    writeTree(cwd, TREE);
    expect(await run("sync", "--delete", ".", url)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual(TREE);
  });

  it("as a mirror, keeps an excluded dot name in an extra directory", async () => {
    const { url, pub, cwd, run } = await startHost("nginx", TREE);
    writeTree(cwd, { file: "new" });
    expect(await run("sync", "--delete", "--exclude", ".env", ".", url)).toMatchObject({ code: 0 });
    expect(readTree(pub)).toEqual({ "d/.env": "secret", file: "new" });
  });

  it.each([
    ["cp", "-n", "d/.env", "/d/"],
    ["cp", "-rn", "d", "/"],
    ["cp", "-ru", "d", "/"],
    ["mv", "-n", "d", "/"],
  ])("keeps a newer hidden file from %s %s %s", async (verb, flags, from, to) => {
    const { url, pub, cwd, run } = await startHost("nginx", TREE);
    fs.utimesSync(`${writeTree(cwd, { "d/.env": "mine" })}/d/.env`, 1e9, 1e9);
    const { code } = await run(verb, flags, from, url + to);
    expect([readTree(pub), readTree(cwd), code]).toEqual([TREE, { "d/.env": "mine" }, 0]);
  });

  it("has a tree removed whole by rm -r", async () => {
    const { url, pub, run } = await startHost("nginx", { ...TREE, "d/below/.git/HEAD": "main" });
    expect(await run("rm", "-r", `${url}/d`)).toMatchObject(CLEAN);
    expect(readTree(pub)).toEqual({});
  });

  it.each([
    ["--include", "*.log"],
    ["--exclude", ".env"],
  ])("keeps the directory from rm -r %s %s", async (...filter) => {
    const { url, pub, run } = await startHost("nginx", TREE);
    const { code, stderr } = await run("rm", "-r", ...filter, `${url}/d`);
    expect(readTree(pub)).toEqual({ "d/.env": "secret" });
    expect([code, stderr]).toEqual(KEPT);
  });

  it("has every matching file removed by a filtered rm -r, though each directory is kept", async () => {
    const { url, pub, run } = await startHost("nginx", { "d/a/1.log": "1", "d/b/2.log": "2", "d/c/3.log": "3" });
    const { code } = await run("rm", "-r", "--include", "*.log", `${url}/d`);
    expect([readTree(pub), code]).toEqual([{ "d/a": null, "d/b": null, "d/c": null }, 1]);
  });
});

describe("a source that serves a file which it does not list", () => {
  const TREE = { shown: "a", "notes.bak": "b" };
  const web = async (make: "apache" | "nginx", extra = "") => {
    const server = await startWebServer(make, { extra });
    return withCommand({ ...server, url: server.http });
  };

  it.each([
    ["Apache's IndexIgnore", () => web("apache", "IndexIgnore *.bak")],
    ["vsftpd's hide_file", () => startServer("vsftpd", { extra: ["hide_file=*.bak"] }).then(withCommand)],
  ])("fails a sync under %s, which deletes nothing", async (_, start) => {
    const { url, cwd, run, serve } = await start();
    serve(TREE);
    writeTree(cwd, { "notes.bak": "b", extra: "c" });
    const { code, stderr } = await run("sync", "--delete", `${url}/`, ".");
    expect(readTree(cwd)).toEqual({ ...TREE, extra: "c" });
    expect([code, stderr]).toEqual([1, expect.stringContaining("notes.bak")]);
  });

  it("has the dot names that nginx's index page leaves out kept in a mirror, with a warning", async () => {
    const { url, cwd, run, serve } = await web("nginx");
    const hidden = { ".env": "secret", ".well-known/key": "k" };
    serve({ ...hidden, shown: "a" });
    writeTree(cwd, { ...hidden, ".gone": "x", "gone/file": "y" });
    const { code, stderr } = await run("sync", "--delete", `${url}/`, ".");
    expect(readTree(cwd)).toEqual({ ...hidden, shown: "a" });
    expect([code, stderr]).toEqual([0, expect.stringContaining(".env")]);
  });

  it("fails a sync where a directory's own page links to only some of its files", async () => {
    const { url, cwd, run, serve } = await web("nginx", "index index.html;");
    serve({ "index.html": '<title>Index of /pub/</title><h1>Index of /pub/</h1><a href="shown">shown</a>', ...TREE });
    writeTree(cwd, TREE);
    const { code, stderr } = await run("sync", "--delete", `${url}/`, ".");
    expect(readTree(cwd)).toEqual(TREE);
    expect([code, stderr]).toEqual([1, expect.stringContaining("notes.bak")]);
  });
});

describe("Pure-FTPd with a cap on its listings", () => {
  const TREE = Object.fromEntries(Array.from({ length: 12 }, (_, at) => [`d/${at}`, `text ${at}`]));
  async function startCapped() {
    const host = withCommand(await startServer("pure-ftpd", { extra: ["--limitrecursion", "5:5"] }));
    host.serve(TREE);
    return host;
  }

  it("fails a sync from it, which deletes nothing", async () => {
    const { url, cwd, run } = await startCapped();
    const { code } = await run("sync", "--delete", url, writeTree(cwd, TREE));
    expect([readTree(cwd), code]).toEqual([TREE, 1]);
  });

  it("fails a move from it, which leaves each file at one end", async () => {
    const { url, pub, cwd, run } = await startCapped();
    const { code } = await run("mv", `${url}/d`, ".");
    expect({ ...readTree(pub), ...readTree(cwd) }).toMatchObject(TREE);
    expect(code).toBe(1);
  });
});

describe("a bucket that may be written but not listed", () => {
  async function startBucket() {
    const s3 = await startS3rver();
    const cwd = writeTree(scratch(), { "new/file": "new", "old/extra": "old" });
    await urlop(["sync", "old", "s3://bucket/d"], { cwd, env: s3.env });
    const proxy = await startReverseProxy(Number(new URL(s3.endpoint).port), ({ method, url }, response) => {
      if (method === "GET" && /^\/bucket\/?(\?|$)/.test(url)) response.writeHead(403).end(s3Error("AccessDenied"));
    });
    return {
      run: (...words: string[]) => urlop(words, { cwd, env: { ...s3.env, AWS_ENDPOINT_URL: proxy.url } }),
      keys: async () => (await urlop(["ls", "s3://bucket/d"], { env: s3.env })).stdout,
      cwd,
    };
  }

  it("fails a sync that was to delete from it", async () => {
    const { run, keys } = await startBucket();
    const { code, stderr } = await run("sync", "--delete", "new", "s3://bucket/d");
    expect([code, stderr]).toEqual([4, expect.stringContaining("on listing the target")]);
    expect(await keys()).toContain("extra\n");
  });

  it.each(["sync", "mv"])("still takes files by %s", async (verb) => {
    const { run, keys, cwd } = await startBucket();
    expect(await run(verb, "new/.", "s3://bucket/d/")).toMatchObject({ code: 0 });
    expect([await keys(), fs.existsSync(`${cwd}/new/file`)]).toEqual(["extra\nfile\n", verb === "sync"]);
  });
});
