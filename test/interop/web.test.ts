import * as fs from "node:fs";
import { copy, defaultRegistry, move, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { progressOf, startUrlop, urlop } from "../support/command.ts";
import { codeOf, namesOf, operatorAt, record, testRegistry } from "../support/library.ts";
import { startS3rver, useFakeKeys } from "../support/s3.ts";
import { startProxy } from "../support/sockets.ts";
import { AWKWARD, freshVolume, noise, readTree, scratch, summarise, writeTree } from "../support/trees.ts";
import { startServer } from "./servers.ts";
import { startSshd } from "./sshd.ts";
import { startWebServer } from "./web-servers.ts";

useFakeKeys();

const without = (pattern) => Object.fromEntries(Object.entries(AWKWARD).filter(([name]) => !pattern.test(name)));
const commandsIn = (log) => log.filter(({ level }) => level === "command").map(({ message }) => message.split(" ")[0]);

it("syncs a tree through every built-in protocol in a ring, and gets the same tree back", async () => {
  // s3rver adds to each name on its disk, and plain HTTP cannot make an empty directory.
  const first = writeTree(scratch(), without(/^nnn|^empty dir$/));
  const [web, secureWeb] = [
    await startWebServer("nginx"),
    await startWebServer("apache", { tls: true, login: "digest" }),
  ];
  const [dav, sshd, s3] = [await startWebServer("rclone"), await startSshd(), await startS3rver()];
  const ftp = [
    await startServer("proftpd"),
    await startServer("vsftpd", { tls: "explicit" }),
    await startServer("proftpd", { tls: "implicit" }),
  ];
  const last = scratch();
  const stops = [
    first,
    freshVolume(),
    ...ftp.map(({ url }) => url),
    sshd.url,
    dav.dav,
    "s3://bucket/ring",
    secureWeb.dav,
  ];
  const hops = [...stops.slice(1).map((to, at) => [stops[at], to]), [secureWeb.http, web.http], [web.pub, last]];
  const settings = {
    ...sshd.settings,
    ...s3.settings,
    ...secureWeb.settings,
  };
  for (const [from, to] of hops)
    expect([to, await sync(from, to, { ...settings, registry: testRegistry() })]).toMatchObject([
      to,
      { files: Object.keys(readTree(first)).length },
    ]);
  expect(readTree(last)).toEqual(readTree(first));
  const used = new Set(hops.flat().map((url) => /^(\w+):/.exec(url)?.[1] ?? "file"));
  expect([...used].sort()).toEqual(
    defaultRegistry.schemes().filter((scheme) => /^(file|mem|s?ftp|http|dav|s3)/.test(scheme)),
  );
});

describe.each(["apache", "nginx", "rclone"])("the index pages of %s", (make) => {
  it("give a whole tree and nothing above it, and a second sync copies nothing", async () => {
    const { root, pub, http } = await startWebServer(make, {
      extra: make === "apache" ? "IndexOptions FancyIndexing HTMLTable" : "",
    });
    writeTree(root, { outside: "no" });
    writeTree(pub, { ...without(/^\./), "a:b": "colon", "<b>&amp;": "markup" });
    const [to, options] = [writeTree(scratch(), { extra: "goes" }), { registry: testRegistry(), delete: true }];
    await sync(http, to, options);
    expect(readTree(to)).toEqual(readTree(pub));
    expect(await sync(`${http}/`, to, options)).toMatchObject({ files: 0, deleted: 0 });
  });
});

it.each([
  ["json", ""],
  ["xml", ""],
  ["jsonp", ""],
  ["jsonp", "?callback=show"],
])("syncs a tree by nginx's index in %s%s, and an empty directory too", async (format, query) => {
  const { pub, http } = await startWebServer("nginx", { extra: `autoindex_format ${format};` });
  writeTree(pub, { ...without(/^\./), '<b>&amp;"\\': "markup", void: null });
  const [to, options] = [writeTree(scratch(), { extra: "goes" }), { registry: testRegistry(), delete: true }];
  await sync(`${http}/${query}`, to, options);
  expect(readTree(to)).toEqual(readTree(pub));
  expect(await sync(http + query, to, options)).toMatchObject({ files: 0, deleted: 0 });
  await sync(`${http}/void/${query}`, `${to}/new`, options);
  expect(fs.readdirSync(`${to}/new`)).toEqual([]);
});

describe.each([
  ["apache", "digest"],
  ["rclone", "basic"],
])("WebDAV on %s", (make, login) => {
  it("takes a tree, copies and moves it on the server, and then has nothing to sync", async () => {
    const { pub, dav, settings } = await startWebServer(make, { login, tls: true });
    const [from, options] = [writeTree(scratch(), AWKWARD), { ...settings, registry: testRegistry() }];
    await sync(from, `${dav}/a`, options);
    const log = record(options.registry.log$);
    await copy(`${dav}/a`, `${dav}/b`, options);
    await move(`${dav}/b`, `${dav}/c`, options);
    expect(await sync(from, `${dav}/a`, options)).toMatchObject({ files: 0 });
    expect([...new Set(commandsIn(log))].sort()).toEqual(["COPY", "DELETE", "MKCOL", "MOVE", "PROPFIND"]);
    // All that is deleted is a name that tests whether that is allowed, and the marker of the unfinished copy.
    expect(log.map(({ message }) => message).filter((line) => line.startsWith("DELETE"))).toEqual([
      expect.stringMatching(/\/pub\/b\/urlop\.\w+\.partial$/),
      expect.stringMatching(/\/pub\/b\/urlop-unfinished\.\w+\.partial\//),
    ]);
    expect([fs.readdirSync(pub), readTree(`${pub}/c`)]).toEqual([["a", "c"], readTree(from)]);
  });

  it("never lets a rename or a put take the place of a tree", async () => {
    const { pub, dav, handOver } = await startWebServer(make);
    const tree = { file: "f", "full/x": "x", "other/y": "y" };
    writeTree(pub, tree);
    handOver();
    const at = operatorAt(dav);
    expect([await codeOf(at.rename("file", "full")), await codeOf(at.rename("other", "full"))]).toEqual([
      "AlreadyExists",
      "NotEmpty",
    ]);
    await codeOf(at.put("full", "text"));
    await codeOf(at.rename("missing", "file"));
    expect(readTree(pub)).toEqual(tree);
  });

  it("exits 3 for a missing file, and 4 for a wrong password or an unknown authority", async () => {
    const { dav, caFile } = await startWebServer(make, { login, tls: true });
    const runs = [
      await urlop(["cat", "--cacert", caFile, `${dav}/missing`]),
      await urlop(["ls", "-v", "--cacert", caFile, dav.replace("s3cret", "wrong")]),
      await urlop(["ls", dav]),
    ];
    expect(runs.map(({ code }) => code)).toEqual([3, 4, 4]);
    expect(runs[1].stderr).not.toContain("wrong-word");
  });
});

it("refuses to move a file onto itself by way of the web", async () => {
  const { pub, http, handOver } = await startWebServer("nginx");
  writeTree(pub, { a: "only copy" });
  handOver();
  expect(await codeOf(move(`${pub}/a`, `${http}/a`, { registry: testRegistry() }))).toBe("Failed");
  expect(readTree(pub)).toEqual({ a: "only copy" });
});

it("makes the directories that Apache wants for a tree over plain HTTP, and none for a name that is taken", async () => {
  const { pub, http } = await startWebServer("apache");
  const from = writeTree(scratch(), { "a/b/1": "1", "a/b/2": "2", "a/c/d/large": noise(3_000_000), "e f/%41": "3" });
  await sync(from, http, { registry: testRegistry() });
  expect(await codeOf(operatorAt(http).put("a/b", "over a directory"))).toBe("NotFound");
  expect(readTree(pub)).toEqual(readTree(from));
});

it.each(["http", "dav"])("lets uploads over %s race to make the same directories on Apache", async (scheme) => {
  const server = await startWebServer("apache");
  const [at, names] = [operatorAt(server[scheme], { concurrency: 8 }), [..."12345678"]];
  for (let round = 0; round < 20; round++) {
    const upload = async (name) => {
      if (scheme === "dav") await at.mkdir(`${round}/a/b`, { recursive: true });
      await at.put(`${round}/a/b/${name}`, name);
    };
    await Promise.all(names.map(upload));
    expect(fs.readdirSync(`${server.pub}/${round}/a/b`).sort()).toEqual(names);
  }
});

it("uploads to Apache behind a proxy that ends TLS", async () => {
  const back = await startWebServer("apache");
  const extra = `location / { dav_methods off; proxy_pass http://127.0.0.1:${back.port}; proxy_set_header Host $http_host; }`;
  const { dav, settings } = await startWebServer("nginx", { tls: true, extra });
  await sync(writeTree(scratch(), { "a/b": "text" }), dav, { ...settings, registry: testRegistry() });
  expect(readTree(back.pub)).toEqual({ "a/b": "text" });
});

it.each(["http", "dav", "s3"])("resumes a download over %s after kill -9, through a proxy", async (scheme) => {
  const [web, s3, proxy] = [await startWebServer("apache"), await startS3rver(), await startProxy("socks5")];
  const [bytes, cwd] = [noise(6_000_000), scratch()];
  const url = `${scheme === "s3" ? "s3://bucket" : web[scheme]}/big`;
  await operatorAt(url, s3.settings).put("", bytes);
  const words = ["cp", "--json", "--proxy", proxy.url, url, "."];
  const first = startUrlop([...words, "--limit-rate", "1M"], { cwd, env: s3.env });
  await progressOf(first, 300_000);
  first.child.kill("SIGKILL");
  await first.ended;
  const { stdout } = await urlop(words, { cwd, env: s3.env });
  expect(JSON.parse(stdout.trim().split("\n").at(-1)).result.bytes).toBeLessThan(5_900_000);
  expect([readTree(cwd), proxy.targets.length >= 2]).toEqual([{ big: summarise(bytes) }, true]);
});

describe("S3 on s3rver", () => {
  it.each([true, false])("lists past 1,000 keys, where its tokens work: %s", async (legacy) => {
    const at = operatorAt("s3://bucket/many", { ...(await startS3rver({ legacy })).settings, concurrency: 8 });
    const names = Array.from({ length: 1010 }, (_, index) => `${index}`).sort();
    await Promise.all(names.map((name) => at.put(name, "")));
    expect(await namesOf(at.listChildren())).toEqual(names);
  });

  it("copies a tree between buckets without reading it, and marks only its empty directory", async () => {
    const options = { ...(await startS3rver()).settings, registry: testRegistry() };
    const [from, back] = [writeTree(scratch(), { "a/b c": "1", big: noise(20_000_000), empty: null }), scratch()];
    await sync(from, "s3://bucket/tree", options);
    const log = record(options.registry.log$);
    await move("s3://bucket/tree", "s3://other/", options);
    expect(log.filter(({ message }) => /^GET .*\/tree\/|^PUT .*\/(a|tree)\/\?/.test(message))).toEqual([]);
    await sync("s3://other/tree", back, options);
    expect([readTree(back), await operatorAt("s3://bucket", options).listChildren()]).toEqual([readTree(from), []]);
  });
});
