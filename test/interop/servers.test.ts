import fs from "node:fs";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { firstValueFrom } from "rxjs";
import { copy, sync } from "urlop";
import { FtpClient } from "urlop/ftp";
import { describe, expect, it, onTestFinished } from "vitest";
import { urlop } from "../support/command.ts";
import { codeOf, failure, namesOf, operatorAt, record, testRegistry, textOf } from "../support/library.ts";
import { closedPort } from "../support/sockets.ts";
import { noise, readTree, scratch, writeTree } from "../support/trees.ts";
import { SERVERS } from "./install.ts";
import { daemon, MAKES, startServer } from "./servers.ts";

const EACH_WAY = MAKES.flatMap((make) => [undefined, "explicit" as const].map((tls) => ({ make, tls })));
const TREE = { "d/a": noise(300_000), "d/empty": "", "d/e/b": "b" };

describe.each(EACH_WAY)("$make, TLS $tls", ({ make, tls }) => {
  it("gives each refusal its code", async () => {
    const server = await startServer(make, { tls });
    writeTree(server.pub, { "full/x": "", f: "f" });
    server.handOver();
    writeTree(server.pub, { secret: "s", "locked/x": "", "readonly/x": "" });
    for (const [name, mode] of [
      ["secret", 0o600],
      ["locked", 0o711],
    ] as const)
      fs.chmodSync(`${server.pub}/${name}`, mode);
    const at = operatorAt(server.url, server.settings);
    const refused = {
      NotFound: [
        at.get("no"),
        at.stat("no"),
        at.listChildren("no"),
        at.remove("no"),
        at.rename("no", "x"),
        at.put("no/x", ""),
        at.mkdir("no/x"),
      ],
      PermissionDenied: [at.get("secret"), at.put("readonly/y", ""), at.mkdir("readonly/y"), at.remove("readonly/x")],
      AlreadyExists: [at.mkdir("full"), at.mkdir("f")],
      NotEmpty: [at.remove("full")],
    };
    const unreadable = failure(at.listChildren("locked"));
    const codes = await Promise.all(Object.values(refused).map((operations) => Promise.all(operations.map(codeOf))));
    expect(codes).toEqual(Object.entries(refused).map(([code, { length }]) => Array(length).fill(code)));
    expect((await unreadable).code).toBe("PermissionDenied");
  });

  it("shows links with their targets, and never removes through one", async () => {
    const server = await startServer(make, { tls });
    writeTree(server.pub, {
      "kept/x": "12345",
      "tree/dir": { link: "../kept" },
      file: { link: "kept/x" },
      top: { link: "kept" },
    });
    server.handOver();
    const at = operatorAt(server.url, server.settings);
    expect(await at.listChildren("tree")).toMatchObject([{ name: "dir", type: "symlink", linkTarget: "../kept" }]);
    expect([await at.stat("file"), await at.stat("file", { followLinks: true })]).toMatchObject([
      { type: "symlink" },
      { type: "file", size: 5 },
    ]);
    for (const name of ["tree", "top", "file"]) await at.remove(name, { recursive: true });
    expect(readTree(server.pub)).toEqual({ "kept/x": "12345" });
  });

  it("reads ranges, also past 4 GiB", async () => {
    const server = await startServer(make, { tls });
    const file = fs.openSync(`${server.pub}/sparse`, "w");
    fs.writeSync(file, "0123456789", 5 * 2 ** 30);
    fs.closeSync(file);
    const at = operatorAt(server.url, server.settings);
    expect(await text(at.read("sparse", { offset: 5 * 2 ** 30 + 7 }))).toBe("789");
    expect(await text(at.read("sparse", { offset: 1, length: 2 }))).toBe("\0\0");
    expect(await at.listChildren()).toMatchObject([{ size: 5 * 2 ** 30 + 10 }]);
  });

  it.each(["passive", "active"] as const)("keeps its connection through aborts in %s mode", async (mode) => {
    const server = await startServer(make, { tls });
    fs.truncateSync(`${writeTree(server.pub, { huge: "", small: "small" })}/huge`, 2 ** 33);
    const client = new FtpClient(server.settings);
    onTestFinished(() => client.abort().then(() => client.close()));
    client.setTransferMode(mode);
    client.connectToHost("127.0.0.1", server.port, { tls });
    client.login(server.user, server.password);
    await client.cd("pub");
    expect([await client.size("huge"), (await client.get("huge", { offset: 2 ** 33 - 3 })).length]).toEqual([
      2 ** 33,
      3,
    ]);
    const states = record(client.stateChanged$);
    const endless = () =>
      Readable.from(
        (function* () {
          for (const block = noise(65536); ; ) yield block;
        })(),
      );
    for (const begin of [
      () => client.get("huge", fs.createWriteStream("/dev/null")),
      () => client.put("up", endless()),
      () => client.get("huge", fs.createWriteStream("/dev/null")),
    ]) {
      const [transfer, dropped] = [begin(), client.remove("small")];
      await firstValueFrom(client.progress$);
      await client.abort();
      expect([
        await codeOf(transfer),
        await codeOf(dropped),
        await textOf(client.get("small")),
        await client.pwd(),
      ]).toEqual(["Stopped", "Stopped", "small", "/pub"]);
    }
    expect(states).toEqual([]);
  });
});

describe.each(MAKES)("%s", (make) => {
  it("takes each command of the direct client", async () => {
    const server = await startServer(make);
    const client = new FtpClient({ "ftp.encoding": "windows-1251" });
    onTestFinished(() => client.close());
    const time = new Date("2012-03-04T05:06:07Z");
    client.connectToHost("127.0.0.1", server.port);
    client.login(server.user, server.password);
    client.mkdir("pub/d");
    client.cd("pub/d");
    client.put("a", "0123");
    client.append("a", "45");
    client.put("a", "6789", { offset: 6 });
    client.rename("a", "яыя");
    client.setModifiedTime("яыя", time);
    client.put("text", "x\ny\n", { type: "ascii" });
    expect([
      await textOf(client.get("яыя", { offset: 2 })),
      await client.size("яыя"),
      await client.modifiedTime("яыя"),
    ]).toEqual(["23456789", 10, time]);
    expect([await textOf(client.get("text", { type: "ascii" })), readTree(server.pub)]).toEqual([
      "x\ny\n",
      { "d/\udcff\udcfb\udcff": "0123456789", "d/text": "x\ny\n" },
    ]);
    expect([
      await client.cdUp(),
      await namesOf(client.list("d")),
      (await client.nameList("d")).sort(),
      await client.system(),
    ]).toEqual(["/pub", ["text", "яыя"], ["text", "яыя"], expect.stringContaining("UNIX")]);
  });

  it.each(MAKES.flatMap((other) => ["source", "target"].map((side) => [other, side] as const)))(
    "sends files straight to %s with the %s passive",
    async (other, side) => {
      const [from, to] = [await startServer(make), await startServer(other)];
      writeTree(from.pub, TREE);
      const registry = testRegistry();
      const log = record(registry.log$);
      await copy(`${from.url}/d`, to.url, { registry, "ftp.fxp": true, "ftp.fxpPassive": side });
      expect(readTree(to.pub)).toEqual(readTree(from.pub));
      const told = log.filter(({ message }) => /^(EPRT|PORT) /.test(message)).map(({ url }) => new URL(url).port);
      expect(told).toEqual(Array(3).fill(`${(side === "source" ? to : from).port}`));
      expect(log.filter(({ message }) => message.includes("failed"))).toEqual([]);
    },
  );

  it("works within a limit of two connections", async () => {
    const extra = { vsftpd: ["max_clients=2"], proftpd: ["MaxClients 2"], "pure-ftpd": ["--maxclientsnumber", "2"] }[
      make
    ];
    const server = await startServer(make, { extra });
    const local = writeTree(
      scratch(),
      Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`d/${at}`, noise(200_000, `${at}`)])),
    );
    const options = { registry: testRegistry() };
    await copy(`${local}/d`, server.url, options);
    await copy(`${server.url}/d`, `${server.url}/e`, options);
    expect(readTree(`${server.pub}/e`)).toEqual(readTree(`${local}/d`));
  });
});

it.each([
  ["the servers refuse FXP", undefined, ["port_promiscuous=NO", "pasv_promiscuous=NO"]],
  ["the data is under TLS", "explicit" as const, []],
])("streams between two servers when %s", async (_, tls, extra) => {
  const [from, to] = [
    await startServer("vsftpd", { tls, extra }),
    await startServer("vsftpd", { tls, extra, host: tls ? "127.0.0.1" : "127.0.0.2" }),
  ];
  writeTree(from.pub, TREE);
  await copy(`${from.url}/d`, to.url, { ...to.settings, registry: testRegistry(), "ftp.fxp": true });
  expect(readTree(to.pub)).toEqual(readTree(from.pub));
});

it.each(["socks5", "http"])("takes a tree over TLS through a real %s proxy", async (kind) => {
  const [server, port, cwd] = [
    await startServer("vsftpd", { tls: "explicit" }),
    await closedPort(),
    writeTree(scratch(), TREE),
  ];
  fs.writeFileSync(`${cwd}/conf`, `Port ${port}\nListen 127.0.0.1\nBasicAuth pat gate\nLogLevel Critical\n`);
  const microsocks = [`${SERVERS}/usr/bin/microsocks`, "-i", "127.0.0.1", "-p", `${port}`, "-u", "pat", "-P", "gate"];
  await daemon(kind === "http" ? [`${SERVERS}/usr/bin/tinyproxy`, "-d", "-c", `${cwd}/conf`] : microsocks, port);
  const run = (password, ...words) =>
    urlop(["cp", "-r", "--cacert", server.caFile, "--proxy", `${kind}://pat:${password}@127.0.0.1:${port}`, ...words], {
      cwd,
    });
  expect((await run("wrong", "d", server.url)).code).toBe(4);
  expect([await run("gate", "d", server.url), await run("gate", `${server.url}/d`, "back")]).toMatchObject([
    { code: 0 },
    { code: 0 },
  ]);
  expect(readTree(`${cwd}/back`)).toEqual(readTree(`${cwd}/d`));
});

it("deletes nothing on the word of a listing that Pure-FTPd capped", async () => {
  const server = await startServer("pure-ftpd", { extra: ["--limitrecursion", "10:5"] });
  const files = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`${at}`, "x"]));
  writeTree(server.pub, files);
  const mirror = writeTree(scratch(), files);
  expect((await failure(sync(server.url, mirror, { registry: testRegistry(), delete: true }))).message).toMatch(
    /cut it short/,
  );
  expect(readTree(mirror)).toEqual(files);
});

it("refuses a name that Pure-FTPd would change", async () => {
  const server = await startServer("pure-ftpd");
  writeTree(server.pub, { a_: "kept" });
  server.handOver();
  expect([await codeOf(operatorAt(server.url).put("a ", "new")), readTree(server.pub)]).toEqual([
    "Unsupported",
    { a_: "kept" },
  ]);
});

it("delivers to a drop box with --inplace, and names that flag without it", async () => {
  const server = await startServer("vsftpd", {
    extra: ["anon_other_write_enable=NO", "dirlist_enable=NO", "download_enable=NO"],
  });
  const cwd = writeTree(scratch(), TREE);
  expect(await urlop(["cp", "-r", "--inplace", "d", server.url], { cwd })).toMatchObject({ code: 0, stderr: "" });
  expect(readTree(server.pub)).toEqual(readTree(cwd));
  expect(await urlop(["cp", "d/a", server.url], { cwd })).toMatchObject({
    code: 4,
    stderr: expect.stringContaining("--inplace"),
  });
});

it.each(MAKES)("does not move a link over the file that it leads to, on %s", async (make) => {
  const server = await startServer(make);
  writeTree(server.pub, { "real/f": "only", "t/l": { link: "../real/f" } });
  server.handOver();
  expect([
    (await urlop(["mv", `${server.url}/t/l`, `${server.url}/real/f`])).code,
    readTree(server.pub)["real/f"],
  ]).toEqual([1, "only"]);
});

it("keeps the owner of a local file that root replaces", async () => {
  const root = writeTree(scratch(), { a: "new", b: "old" });
  fs.chownSync(`${root}/b`, 1, 2);
  await copy(`${root}/a`, `${root}/b`);
  expect(fs.statSync(`${root}/b`)).toMatchObject({ uid: 1, gid: 2, size: 3 });
});
