import fs from "node:fs";
import { copy, sync } from "urlop";
import { FtpClient } from "urlop/ftp";
import { describe, expect, it, vi } from "vitest";
import { operatorAt, testRegistry } from "../support/library.ts";
import { readTree, scratch, setTime, writeTree } from "../support/trees.ts";
import { startServer } from "./servers.ts";

const HOUR = 3_600_000;
const RECENT = Math.floor(Date.now() / 1000) * 1000 - 48 * HOUR;
const OLD = Date.parse("2020-03-04T17:00:00Z");

const timeOf = (path: string) => fs.statSync(path).mtimeMs;

describe.each([
  ["vsftpd", ["use_localtime=YES"], {}],
  ["proftpd", ["TimesGMT off"], {}],
  ["proftpd", ["TimesGMT off"], { "ftp.mlsd": false }],
  ["pure-ftpd", [], { "ftp.mlsd": false }],
])("%s with %j, five hours behind UTC, and the settings %j", (make, extra, own) => {
  const settings = { ...own, "ftp.utcOffset": "-05:00" };
  const options = () => ({ ...settings, registry: testRegistry() });

  async function serve(time?: number) {
    vi.stubEnv("TZ", "EST5");
    const server = await startServer(make, { extra }).finally(() => vi.unstubAllEnvs());
    if (time) setTime(`${writeTree(server.pub, { a: "theirs" })}/a`, time);
    server.handOver();
    return server;
  }

  describe.each([
    ["a recent", RECENT],
    ["an old", OLD],
  ])("and %s file", (_, time) => {
    it("replaces it in an update only with a newer one", async () => {
      const [server, from] = [await serve(time), writeTree(scratch(), { a: "ours" })];
      const trees = [];
      for (const lead of [-HOUR, HOUR]) {
        setTime(`${from}/a`, time + lead);
        await copy(`${from}/a`, `${server.url}/a`, { ...options(), update: true });
        trees.push(readTree(server.pub));
      }
      expect([trees, timeOf(`${server.pub}/a`)]).toEqual([[{ a: "theirs" }, { a: "ours" }], time + HOUR]);
    });

    it("keeps its time in a sync to an empty directory and back, and both settle", async () => {
      const [server, from, back] = [await serve(), writeTree(scratch(), { a: "one", b: "two" }), scratch()];
      for (const name of ["a", "b"]) setTime(`${from}/${name}`, time);
      const up = async () => (await sync(from, server.url, options())).files;
      const down = async () => (await sync(server.url, back, options())).files;
      expect([await up(), await up(), await down(), await down()]).toEqual([2, 0, 2, 0]);
      expect([`${server.pub}/a`, `${server.pub}/b`, `${back}/a`].map(timeOf)).toEqual([time, time, time]);
    });

    it("gives and sets its true time by an operator and by FtpClient", async () => {
      const server = await serve(time);
      expect((await operatorAt(server.url, settings).stat("a", { followLinks: true })).modified).toEqual(
        new Date(time),
      );
      await operatorAt(server.url, settings).setAttributes("a", { modified: new Date(time + HOUR) });
      const client = new FtpClient(settings);
      client.connectToHost("127.0.0.1", server.port);
      client.login(server.user, server.password);
      expect(await client.modifiedTime("pub/a")).toEqual(new Date(time + HOUR));
      client.setModifiedTime("pub/a", new Date(time - HOUR));
      await client.close();
      expect(timeOf(`${server.pub}/a`)).toBe(time - HOUR);
    });
  });
});
