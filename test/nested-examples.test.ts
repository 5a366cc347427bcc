import fs from "node:fs";
import { check, defaultRegistry, sync } from "urlop";
import { testProtocol } from "urlop/testkit";
import { expect, it } from "vitest";
import encryptPlugin from "../examples/encrypt.ts";
import { BINARY, progressOf, REPOSITORY, start } from "./support/command.ts";
import { startFtpSrv } from "./support/ftp-srv.ts";
import { codeOf, operatorAt, testRegistry, textOf } from "./support/library.ts";
import { startTrustedStub } from "./support/sftp-stub.ts";
import { noise, readTree, scratch, writeTree } from "./support/trees.ts";

const KEY = "ab".repeat(32);
const FILES = { empty: "", "sub/wow!/text": "plain text", large: noise(700_000) };
const withKey = () => ({ registry: encryptPlugin(testRegistry()), "enc.key": KEY });

const startWithTypeScript = (words, cwd = scratch()) =>
  start(process.execPath, ["--import", `${REPOSITORY}node_modules/tsx/dist/loader.mjs`, ...words], {
    cwd,
    env: { TSX_TSCONFIG_PATH: `${REPOSITORY}examples/tsconfig.json`, URLOP_ENC_KEY: KEY },
  });
const withTypeScript = (words, cwd) => startWithTypeScript(words, cwd).ended;
const command = (words, cwd) => withTypeScript([BINARY, "--plugin", `${REPOSITORY}examples/encrypt.ts`, ...words], cwd);

testProtocol({
  url: "enc:mem://encrypted/!/",
  registry: encryptPlugin(defaultRegistry.createChild()),
  "enc.key": KEY,
  largeSize: 8 * 2 ** 20,
});

it.each(["disk", "ftp", "sftp", "itself"])("syncs a tree there and back, encrypted on %s", async (kind) => {
  const trusted = kind === "sftp" ? await startTrustedStub() : undefined;
  const store = kind === "ftp" ? `${(await startFtpSrv()).url}/` : (trusted?.stub.url ?? scratch());
  const url = kind === "itself" ? `enc:enc:${store}!/!/tree` : `enc:${store}!/tree`;
  const options = { ...withKey(), ...trusted?.settings, connections: 1 };
  const [from, back] = [writeTree(scratch(), FILES), scratch()];
  await sync(from, url, options);
  expect(await textOf(operatorAt(store, options).get("tree/sub/wow!/text"))).not.toContain("plain");
  expect(await sync(from, url, options)).toMatchObject({ files: 0, unchanged: 3 });
  await check(from, url, { ...options, checksum: true });
  await sync(url, back, options);
  expect(readTree(back)).toEqual(readTree(from));
});

it("keeps the old file when a put is cut, and notices a wrong key or a changed byte", async () => {
  const root = scratch();
  const at = operatorAt(`enc:${root}!/`, withKey());
  await at.put("a", "old");
  async function* cut() {
    yield "new";
    throw new Error("cut");
  }
  expect(await codeOf(at.put("a", cut()))).toBe("Failed");
  expect([await textOf(at.get("a")), fs.readdirSync(root)]).toEqual(["old", ["a"]]);
  expect(await codeOf(operatorAt(at.url, { ...withKey(), "enc.key": "cd".repeat(32) }).get("a"))).toBe("Integrity");
  fs.appendFileSync(`${root}/a`, "x");
  expect(await codeOf(at.get("a"))).toBe("Integrity");
});

it("leaves no partial behind once an upload that was killed is run again", async () => {
  const cwd = writeTree(scratch(), { large: noise(4_000_000), store: null });
  const words = [BINARY, "--plugin", `${REPOSITORY}examples/encrypt.ts`, "cp", "--json", "large", "enc:store!/"];
  const first = startWithTypeScript([...words, "--limit-rate", "1M"], cwd);
  await progressOf(first, 300_000);
  first.child.kill("SIGKILL");
  await first.ended;
  expect(fs.readdirSync(`${cwd}/store`)).toEqual([expect.stringMatching(/\.partial$/)]);
  expect((await withTypeScript(words, cwd)).code).toBe(0);
  expect(fs.readdirSync(`${cwd}/store`)).toEqual(["large"]);
});

it("works in the command, which ends by itself and shows no password", async () => {
  const { stub, settings } = await startTrustedStub({ user: "ann", password: "hunter2secret" });
  const flags = ["-v", ...Object.entries(settings).flatMap(([key, value]) => ["-o", `${key}=${value}`])];
  const url = `enc:sftp://ann:hunter2secret@${stub.host}:${stub.port}/!/`;
  const cwd = writeTree(scratch(), { "a.txt": "text" });
  const results = [
    await command([...flags, "cp", "--json", "a.txt", url], cwd),
    await command([...flags, "cat", `${url}*.txt`, `${url}missing`], cwd),
  ];
  expect(results).toMatchObject([{ code: 0 }, { stdout: "text", stderr: expect.stringContaining("!/missing") }]);
  expect(results.map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain("hunter2");
});

it("takes a local file that exists for what it is, with a warning", async () => {
  const cwd = writeTree(scratch(), { "enc:old/a": "local" });
  expect(await command(["cp", "enc:old/a", "enc:old/b"], cwd)).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("taken as a local path"),
  });
  expect(readTree(cwd)).toEqual({ "enc:old/a": "local", "enc:old/b": "local" });
});

it("runs the container example", async () => {
  expect(await withTypeScript([`${REPOSITORY}examples/container.ts`])).toMatchObject({
    code: 0,
    stdout: "first: Acme's figures\nsecond: Acme's figures\nconnections: 1\nafterwards: 14 bytes\n",
  });
});
