import { defaultRegistry, move, sync } from "urlop";
import { testProtocol } from "urlop/testkit";
import { expect, it } from "vitest";
import encryptPlugin from "../../examples/encrypt.ts";
import { REPOSITORY, runProgram } from "../support/command.ts";
import { failure, testRegistry } from "../support/library.ts";
import { noise, readTree, scratch, writeTree } from "../support/trees.ts";
import { flipped, wrappingRegistry } from "../support/wrappers.ts";
import { startRedis } from "./redis.ts";
import { startServer } from "./servers.ts";
import { startSshd } from "./sshd.ts";
import { startWebServer } from "./web-servers.ts";

const KEY = { "enc.key": "ab".repeat(32) };
const SERVERS = { ProFTPD: () => startServer("proftpd"), OpenSSH: () => startSshd() };

for (const [name, start] of Object.entries(SERVERS)) {
  testProtocol({
    name: `enc: on ${name}`,
    url: `enc:${name === "OpenSSH" ? "sftp" : "ftp"}://127.0.0.1/!/`,
    registry: encryptPlugin(defaultRegistry.createChild()),
    ...KEY,
    largeSize: 16 * 2 ** 20,
    setUp: () => start().then(({ url, settings }) => ({ url: `enc:${url}!/`, ...settings })),
  });

  it(`syncs within ${name} on one connection, and refuses to move a file onto its own storage`, async () => {
    const { url, settings, pub } = await start();
    const options = { registry: encryptPlugin(testRegistry()), connections: 1, ...KEY, ...settings };
    const [from, back] = [writeTree(scratch(), { a: noise(3_000_000), "sub/b": "text" }), scratch()];
    await sync(from, `enc:${url}!/one`, options);
    await sync(`enc:${url}!/one`, `enc:${url}!/two`, options);
    const stored = readTree(pub);
    for (const to of [`${url}/two/a`, `${pub}/two/a`])
      expect((await failure(move(`enc:${url}!/two/a`, to, options))).message).toMatch(/could destroy the source/);
    expect(readTree(pub)).toEqual(stored);
    await sync(`enc:${url}!/two`, back, options);
    expect(readTree(back)).toEqual(readTree(from));
  });
}

testProtocol({
  name: "enc: on Apache, whose files have versions",
  url: "enc:dav://127.0.0.1/!/",
  registry: encryptPlugin(defaultRegistry.createChild()),
  ...KEY,
  largeSize: 16 * 2 ** 20,
  setUp: () => startWebServer("apache").then(({ dav }) => ({ url: `enc:${dav}!/` })),
});

it("lets a program end that has closed nothing", async () => {
  const server = await startServer("proftpd");
  writeTree(server.pub, { a: "text" });
  const source = `
    import { registerNetworkProtocol, UrlOperator } from "urlop";
    registerNetworkProtocol("via", ({ inner, open }) => ({ operationGet: ({ path }) => open(inner).read(path) }), { nested: true });
    console.log(String(await new UrlOperator("via:${server.url}!/a", { idleTime: "1h" }).get()));`;
  expect(await runProgram(source, { cwd: REPOSITORY })).toMatchObject({ code: 0, stdout: "text\n" });
});

it("runs a queued job whose plugin only the worker has, within its roots", async () => {
  const [{ root, queue, worker }, outside] = [await startRedis(), writeTree(scratch(), { a: "kept in" })];
  writeTree(root, { "from/a": "text", store: null });
  await worker({ registry: wrappingRegistry() });
  await queue.sync(`${root}/from`, `flip:${root}/store!/`);
  expect((await failure(queue.sync(`flip:${outside}!/`, `${root}/to`))).code).toBe("PermissionDenied");
  expect(readTree(root)).toEqual({ "from/a": "text", "store/a": flipped("text") });
});
