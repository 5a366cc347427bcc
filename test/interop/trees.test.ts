import fs from "node:fs";
import { check, copy, move, sync } from "urlop";
import { describe, expect, it } from "vitest";
import { urlop } from "../support/command.ts";
import { testRegistry } from "../support/library.ts";
import { AWKWARD, readTree, scratch, setTime, writeTree } from "../support/trees.ts";
import { MAKES, startServer } from "./servers.ts";

const BYTES = { "latin1 caf\udce9/\udcff\udcfb\udcf4.txt": "not UTF-8", 'quo"te': "q" };
const SPACES = { "trailing ": "t", "tab\there": "u", "esc\x1b[31m": "v", "back\\slash": "w", "dir /x": "y" };

describe.each(MAKES.flatMap((make) => [undefined, "explicit" as const].map((tls) => ({ make, tls }))))(
  "$make, TLS $tls",
  ({ make, tls }) => {
    const tree = { ...AWKWARD, ...BYTES, ...(make === "pure-ftpd" ? {} : SPACES) };

    it("takes an awkward tree there and back with the command", async () => {
      const server = await startServer(make, { tls });
      const cwd = scratch();
      const expected = readTree(writeTree(`${cwd}/tree`, tree));
      expect(await urlop(["cp", "-r", "--cacert", server.caFile, "tree", server.url], { cwd })).toMatchObject({
        code: 0,
        stderr: "",
      });
      expect(readTree(`${server.pub}/tree`)).toEqual(expected);
      expect(await urlop(["cp", "-r", "--cacert", server.caFile, `${server.url}/tree`, "back"], { cwd })).toMatchObject(
        { code: 0, stderr: "" },
      );
      expect(readTree(`${cwd}/back`)).toEqual(expected);
      expect(await urlop(["rm", "-r", "--cacert", server.caFile, `${server.url}/tree`], { cwd })).toMatchObject({
        code: 0,
        stderr: "",
      });
      expect(readTree(server.pub)).toEqual({});
    });

    it.each([
      { connections: 1 },
      { "ftp.mode": "active" },
      { "ftp.epsv": false, "ftp.mlsd": false, "tls.maxVersion": "1.2" },
    ])("copies up, within the host and back down with %o", async (more) => {
      const server = await startServer(make, { tls });
      const options = { ...server.settings, ...more, registry: testRegistry() };
      const local = scratch();
      const expected = readTree(writeTree(`${local}/tree`, tree));
      await copy(`${local}/tree`, `${server.url}/one`, options);
      await copy(`${server.url}/one`, `${server.url}/two`, options);
      await move(`${server.url}/two`, `${local}/back`, options);
      expect(readTree(`${local}/back`)).toEqual(expected);
      expect(fs.readdirSync(server.pub)).toEqual(["one"]);
    });

    it("syncs both ways, moves nothing the second time, and notices an edit of the same size", async () => {
      const server = await startServer(make, { tls });
      const options = { ...server.settings, registry: testRegistry(), delete: true };
      const [local, mirror] = [writeTree(scratch(), tree), scratch()];
      setTime(`${local}/plain.txt`, "2019-05-06T07:08:09Z");
      await sync(local, server.url, options);
      await sync(server.url, mirror, options);
      expect(fs.statSync(`${mirror}/plain.txt`).mtime).toEqual(new Date("2019-05-06T07:08:09Z"));
      expect(await sync(local, server.url, options)).toMatchObject({ files: 0, deleted: 0 });
      expect(await sync(server.url, mirror, options)).toMatchObject({ files: 0, deleted: 0 });

      fs.writeFileSync(`${local}/plain.txt`, "HELLO");
      setTime(`${local}/plain.txt`, "2019-05-06T07:08:07Z");
      fs.rmSync(`${local}/a`, { recursive: true });
      expect((await check(local, server.url, options)).differences).toContainEqual({
        path: "plain.txt",
        reason: "time",
      });
      expect(await sync(local, server.url, options)).toMatchObject({ files: 1, deleted: 7 });
      expect(await sync(server.url, mirror, options)).toMatchObject({ files: 1, deleted: 7 });
      expect(readTree(mirror)).toEqual(readTree(local));
      expect((await check(local, server.url, { ...options, checksum: true })).differences).toEqual([]);
    });
  },
);

it.each(["vsftpd", "proftpd"] as const)("takes a tree to %s and back over implicit TLS", async (make) => {
  const server = await startServer(make, { tls: "implicit" });
  const options = { ...server.settings, registry: testRegistry() };
  const local = scratch();
  await copy(writeTree(`${local}/tree`, AWKWARD), server.url, options);
  await copy(`${server.url}/tree`, `${local}/back`, options);
  expect(readTree(`${local}/back`)).toEqual(readTree(`${local}/tree`));
});

it.each(MAKES.flatMap((make) => ["passive", "active"].map((mode) => [make, mode] as const)))(
  "reaches %s over IPv6 in %s mode",
  async (make, mode) => {
    const server = await startServer(make, { host: "::1" });
    const options = { "ftp.mode": mode, registry: testRegistry() };
    const local = scratch();
    await copy(writeTree(`${local}/tree`, { "a/b": "six" }), server.url, options);
    await copy(`${server.url}/tree`, `${local}/back`, options);
    expect(readTree(`${local}/back`)).toEqual({ "a/b": "six" });
  },
);
