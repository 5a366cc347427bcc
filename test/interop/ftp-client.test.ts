import fs from "node:fs";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { selfSignedCertificate } from "urlop/net";
import { describe, expect, it } from "vitest";
import { newClient } from "../support/ftp-client.ts";
import { codeOf, failure, namesOf, record } from "../support/library.ts";
import { AWKWARD, noise, readTree, scratch, summarise, writeTree } from "../support/trees.ts";
import { MAKES, type Make, startServer } from "./servers.ts";

const EACH_WAY = MAKES.flatMap((make) => [undefined, "explicit" as const].map((tls) => ({ make, tls })));
const BIG = noise(24_000_000);
const resume = { resume: true };

async function inPub(make: Make, setup: Parameters<typeof startServer>[1] = {}, options = {}) {
  const server = await startServer(make, setup);
  const client = newClient({ ...server.settings, ...options });
  client.connectToHost(setup.host ?? "127.0.0.1", server.port, { tls: setup.tls });
  client.login(server.user, server.password);
  await client.cd("pub");
  const log = record(client.log$);
  const sent = (verbs: RegExp) => log.map(({ message }) => message).filter((message) => verbs.test(message));
  return { server, client, sent };
}

describe.each(EACH_WAY)("$make, TLS $tls", ({ make, tls }) => {
  it("gives LIST's text, and has it read by the user's parser", async () => {
    const parser = (line) =>
      line.startsWith("-") ? { name: line.split(" ").at(-1).toUpperCase(), type: "file" } : null;
    const { server, client } = await inPub(make, { tls }, { "ftp.listParser": parser });
    writeTree(server.pub, { "d/a": "12345", empty: null });
    expect(await client.rawList("d")).toMatch(/^-rw.* 5 .* a\r\n/m);
    expect([await namesOf(client.list("d")), await codeOf(client.rawList("missing"))]).toEqual([["A"], "NotFound"]);
    expect(await client.rawList("empty")).not.toMatch(/^-/m);
  });

  it("stores from a Writable, and stays usable when one is destroyed", async () => {
    const { server, client } = await inPub(make, { tls });
    for (const size of [1, 5_000_000]) {
      const stream = client.write("dropped");
      await new Promise((done) => stream.write(BIG.subarray(0, size), done));
      stream.destroy();
      expect(await client.pwd()).toBe("/pub");
    }
    await pipeline(Readable.from([BIG]), client.write("a"));
    await pipeline(Readable.from([]), client.write("empty"));
    expect(readTree(server.pub)).toMatchObject({ a: summarise(BIG), empty: "" });
  });

  it("removes a tree of odd names and links, and nothing that a link leads to", async () => {
    const { server, client } = await inPub(make, { tls });
    const links = {
      in: { link: "../keep" },
      "to file": { link: "../keep/a" },
      broken: { link: "none" },
      loop: { link: "." },
    };
    writeTree(`${server.pub}/d`, { ...AWKWARD, ...links, 'say "hi" now/x': "x", ".../x": "x" });
    // Pure-FTPd refuses every command for a name with a backslash.
    if (make !== "pure-ftpd") writeTree(server.pub, { "d/back\\slash": "x" });
    writeTree(server.pub, { "keep/a": "mine", top: { link: "keep" } });
    server.handOver();
    client.remove("top/", { recursive: true });
    await client.rmdir("d", { recursive: true });
    expect([readTree(server.pub), await client.pwd()]).toEqual([{ "keep/a": "mine" }, "/pub"]);
  });

  it("does not follow a link that it may not remove", async () => {
    const { server, client } = await inPub(make, { tls });
    const tree = { "keep/a": "mine", "d/link": { link: "../keep" } };
    writeTree(server.pub, tree);
    server.handOver();
    fs.chmodSync(`${server.pub}/d`, 0o555);
    for (const path of ["d", "d/link"]) await failure(client.remove(path, { recursive: true }));
    expect(readTree(server.pub)).toEqual(tree);
  });

  it("resumes an upload and a download across a restart of the server", async () => {
    const { server, client, sent } = await inPub(make, { tls });
    const restart = () => server.kill().then(server.restart);
    async function* interrupted() {
      yield BIG.subarray(0, 12_000_000);
      await restart();
      yield BIG.subarray(12_000_000);
    }
    await client.put("a", interrupted(), resume);
    expect(readTree(server.pub)).toEqual({ a: summarise(BIG) });
    expect(sent(/^(REST|STOR)/).slice(-2)).toEqual([expect.stringMatching(/^REST [1-9]/), "STOR a"]);

    const chunks = [];
    const sink = new Writable({
      write: (chunk, _, done) => (chunks.push(chunk) === 3 ? restart().then(() => done()) : done()),
    });
    await client.get("a", sink, resume);
    expect(summarise(Buffer.concat(chunks))).toBe(summarise(BIG));
    expect(sent(/^(REST|RETR)/).slice(-2)).toEqual([expect.stringMatching(/^REST [1-9]/), "RETR a"]);
  });

  it("continues a file that is the data's start, and replaces one that is not", async () => {
    const { server, client, sent } = await inPub(make, { tls });
    writeTree(server.pub, { same: BIG.subarray(0, 70_000), other: noise(20_000_000, "other"), whole: BIG });
    server.handOver();
    for (const name of ["same", "other", "whole", "new"]) await client.put(name, BIG, resume);
    expect(Object.values(readTree(server.pub))).toEqual(Array(4).fill(summarise(BIG)));
    expect(sent(/^REST [1-9]/)).toEqual(["REST 70000", `REST ${BIG.length}`]);
  });
});

describe.each(MAKES.flatMap((from) => MAKES.map((to) => ({ from, to }))))("FXP from $from to $to", ({ from, to }) => {
  it.each(["source", "target"])(
    "copies with the %s passive, and stays usable after a refusal at either end",
    async (side) => {
      const [source, target] = [await inPub(from, {}, { "ftp.fxpPassive": side }), await inPub(to)];
      writeTree(source.server.pub, { a: BIG, empty: "" });
      writeTree(target.server.pub, { b: "old" });
      target.server.handOver();
      expect(await codeOf(source.client.fxp("missing", target.client, "b"))).toBe("NotFound");
      await failure(source.client.fxp("a", target.client, "no/such"));
      expect(readTree(target.server.pub)).toEqual({ b: "old" });
      await source.client.fxp("a", target.client, "b");
      await source.client.fxp("empty", target.client);
      expect(readTree(target.server.pub)).toEqual({ b: summarise(BIG), empty: "" });
    },
  );
});

it("says that FXP is unsupported between servers that forbid it, and for data under TLS", async () => {
  const extra = ["port_promiscuous=NO", "pasv_promiscuous=NO"];
  const source = await inPub("vsftpd", { extra, host: "127.0.0.3" });
  writeTree(source.server.pub, { a: "text" });
  for (const target of [
    await inPub("vsftpd", { extra, host: "127.0.0.2" }),
    await inPub("proftpd", { tls: "explicit" }),
  ]) {
    expect([await codeOf(source.client.fxp("a", target.client)), readTree(target.server.pub)]).toEqual([
      "Unsupported",
      {},
    ]);
    await source.client.get("a", target.client.write("a"));
    expect(readTree(target.server.pub)).toEqual({ a: "text" });
  }
});

it("frees a Pure-FTPd that ignores the other server, and leaves no partial there", async () => {
  const [open, closed] = [await inPub("vsftpd", { host: "127.0.0.2" }), await inPub("pure-ftpd", { fxp: false })];
  writeTree(open.server.pub, { a: BIG });
  expect([await codeOf(open.client.fxp("a", closed.client)), await closed.client.nameList()]).toEqual([
    "Unsupported",
    [],
  ]);
  expect(await open.client.pwd()).toBe("/pub");
});

it("removes a directory whose listing Pure-FTPd caps", async () => {
  const { server, client } = await inPub("pure-ftpd", { extra: ["--limitrecursion", "10:5"] });
  writeTree(server.pub, Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`d/${at}`, "x"])));
  server.handOver();
  await client.remove("d", { recursive: true });
  expect(readTree(server.pub)).toEqual({});
});

it("sends a file whole where ProFTPD allows no resuming", async () => {
  const { server, client } = await inPub("proftpd", { extra: ["<Directory />\nAllowStoreRestart off\n</Directory>"] });
  writeTree(server.pub, { a: BIG.subarray(0, 70_000) });
  server.handOver();
  await client.put("a", BIG, resume);
  expect(readTree(server.pub)).toEqual({ a: summarise(BIG) });
});

it("logs in to vsftpd with a certificate as data, a chosen cipher, and approval of each connection", async () => {
  const mine = await selfSignedCertificate({ hosts: ["client.test"] });
  const extra = [
    "require_cert=YES",
    "validate_cert=YES",
    `ca_certs_file=${writeTree(scratch(), { ca: mine.cert })}/ca`,
  ];
  let approvals = 0;
  const options = {
    "tls.cert": mine.cert,
    "tls.key": mine.key,
    "tls.ciphers": "TLS_AES_128_GCM_SHA256",
    "tls.approve": () => ++approvals > 0,
  };
  const { server, client, sent } = await inPub("vsftpd", { tls: "explicit", extra }, options);
  await client.put("a", "text");
  expect([readTree(server.pub), approvals]).toEqual([{ a: "text" }, 2]);
  await client.connectToHost("127.0.0.1", server.port, { tls: "explicit" });
  expect(sent(/cipher/)).toEqual([expect.stringContaining("TLS_AES_128_GCM_SHA256")]);
});
