import { inspect } from "node:util";
import { copy, type NestedContext, RateLimiter, UrlError, UrlOperator } from "urlop";
import { expect, it } from "vitest";
import { startFtpSrv } from "../../../../test/support/ftp-srv.ts";
import { startHttp } from "../../../../test/support/http.ts";
import {
  codeOf,
  failure,
  namesOf,
  operatorAt,
  record,
  testRegistry,
  textOf,
} from "../../../../test/support/library.ts";
import { noise, readTree, scratch, writeTree } from "../../../../test/support/trees.ts";
import { flip, flipped, wrappingRegistry } from "../../../../test/support/wrappers.ts";

/** Every file holds the login and the settings of its instance. */
const echo = ({ credentials, settings }) => ({
  async *operationGet({ path }) {
    yield Buffer.from(JSON.stringify({ ...credentials, path, timeout: settings.timeout }));
  },
  async *operationListChildren() {
    yield { name: `${credentials.password}`, type: "file" as const };
  },
});

/** Every file is what `open` finds at the URL that `derive` makes of INNER. */
const via =
  (derive: (inner: string) => string) =>
  ({ inner, open }: NestedContext) => ({ operationGet: () => open(derive(inner)).read() });

const registryWith = (derive = (inner) => inner, options = {}) =>
  wrappingRegistry(options).register("echo", echo).register("via", via(derive), { nested: true });
const echoed = async (url, options) => JSON.parse(await textOf(new UrlOperator(url, options).get()));

it.each([
  ["INNER", (inner) => inner, "secret"],
  ["a path below it", (inner) => `${inner}/x`, "secret"],
  ["another wrapper around it", (inner) => `flip:flip:${inner}!/!/x`, "secret"],
  ["another host", (inner) => inner.replace("host", "other"), undefined],
  ["another port", (inner) => inner.replace("host", "host:7"), undefined],
  ["another user", (inner) => inner.replace("ann", "bob"), undefined],
  ["a URL with a password of its own", (inner) => inner.replace("ann", "ann:own"), "own"],
])("opens %s with the password that belongs to it", async (_, derive, password) => {
  expect((await echoed("via:echo://ann:secret@host/a!/", { registry: registryWith(derive) })).password).toBe(password);
});

it("takes a slash after a root INNER as one slash", async () => {
  const registry = registryWith((inner) => `${inner}/x`);
  expect((await echoed("via:echo://host/!/", { registry })).path).toBe("/x");
});

it("sends INNER's query and token to its own site only", async () => {
  const [home, away] = [await startHttp((_, out) => out.end("x")), await startHttp((_, out) => out.end("x"))];
  const url = `via:${home.url.replace("//", "//token@")}/a?key=1!/`;
  for (const derive of [(inner) => `${inner}/b`, () => `${away.url}/a`])
    await operatorAt(url, { registry: registryWith(derive) }).get();
  expect([home.heard.at(-1).url, home.heard.at(-1).headers.authorization]).toEqual([
    "/a/b?key=1",
    `Basic ${btoa("token:")}`,
  ]);
  expect([away.heard.at(-1).url, away.heard.at(-1).headers.authorization]).toEqual(["/a", undefined]);
});

it("opens INNER with the caller's credentials, layers and settings", async () => {
  const parent = registryWith();
  const asked = [];
  const registry = parent.createChild({
    credentials: (url) => asked.push(url.href) && { user: "ann", password: "child" },
    settings: { hosts: { host: { timeout: 7000 } } },
  });
  expect(await echoed("via:echo://host/!/", { registry })).toMatchObject({ password: "child", timeout: 7000 });
  expect(await echoed("via:echo://host/!/", { registry, timeout: 9000 })).toMatchObject({ timeout: 9000 });
  expect(new Set(asked)).toEqual(new Set(["echo://host/"]));
  registry.use((protocol, { url }) => (url.protocol === "echo:" ? {} : protocol));
  expect(await codeOf(echoed("via:echo://host/!/", { registry }))).toBe("Unsupported");
});

it("gives a wrapper the settings of INNER's scheme and host, below its own scheme's", async () => {
  const settings = {
    schemes: { mem: { timeout: 1000, ranges: 1 }, own: { ranges: 2 } },
    hosts: { h: { connections: 3 } },
  };
  const seen = [];
  const registry = testRegistry({ settings }).register("own", (context) => seen.push(context.settings) && {}, {
    nested: true,
  });
  operatorAt("own:mem://h/!/", { registry }).supportedOperations();
  expect(seen[0]).toMatchObject({ timeout: 1000, ranges: 2, connections: 3 });
});

it("keeps two logins apart in the pool and the listing cache", async () => {
  const options = { registry: registryWith(), cacheTime: "1m" };
  const list = (password) =>
    namesOf(new UrlOperator(`flip:flip:echo://ann:${password}@host/!/!/`, options).listChildren());
  expect([await list("one"), await list("two")]).toEqual([["one"], ["two"]]);
});

it("drops a wrapper's cached listing when INNER's host is changed directly", async () => {
  const options = { registry: wrappingRegistry(), cacheTime: "1m" };
  const root = scratch();
  const wrapped = operatorAt(`flip:${root}!/`, options);
  await wrapped.listChildren();
  await operatorAt(root, options).put("new", "");
  expect(await namesOf(wrapped.listChildren())).toEqual(["new"]);
});

it("names the nested URL in an error, and hides INNER's password there, in the log and from the plugin", async () => {
  const contexts = [];
  const registry = testRegistry()
    .register("loud", ({ credentials, log }) => ({
      async operationStat() {
        log("reply", `bad ${credentials.password}`);
        throw new UrlError("LoginIncorrect", `bad ${credentials.password}`);
      },
    }))
    .register("spy", (context) => contexts.push(context) && flip(context), { nested: true });
  const at = operatorAt("spy:spy:loud://ann:hunter22@host/a!/b!/c", { registry });
  const [own, all] = [record(at.log$), record(registry.log$)];
  const error = await failure(at.stat());
  expect(error).toMatchObject({ code: "LoginIncorrect", url: "spy:spy:loud://ann@host/a!/b!/c", operation: "stat" });
  for (const log of [own, all]) expect(log.filter(({ message }) => message === "bad ***")).toHaveLength(1);
  expect(inspect([error, own, all, contexts, at], { depth: 9 })).not.toContain("hunter22");
});

it.each([
  ["its own URL", (inner) => `via:${inner}!/`],
  ["an ever deeper URL", (inner) => `via:via:${inner}!/!/`],
])("stops a plugin that opens %s", async (_, derive) => {
  const error = await failure(operatorAt("via:mem:/!/", { registry: registryWith(derive), connections: 1 }).get());
  expect(error).toMatchObject({ code: "LimitExceeded", message: expect.stringContaining("more than 8 deep") });
});

it("reads through eight levels, and names an unknown inner scheme", async () => {
  const [registry, root] = [wrappingRegistry(), writeTree(scratch(), { a: "text" })];
  expect(await textOf(operatorAt(`${"flip:".repeat(8)}${root}${"!/".repeat(8)}a`, { registry }).get())).toBe("text");
  expect(await codeOf(operatorAt("flip:nope://host/!/a", { registry }).get())).toBe("UnknownProtocol");
});

it("closes INNER's connection along with the instance", async () => {
  let closed = 0;
  const registry = wrappingRegistry().register("echo", (context) => ({ ...echo(context), close: () => void closed++ }));
  const at = new UrlOperator("flip:flip:echo://host/!/!/", { registry });
  await at.get();
  expect(closed).toBe(0);
  await at.close();
  expect(closed).toBe(1);
});

it("lets a read on INNER feed a put that began before it", async () => {
  const root = writeTree(scratch(), { a: "text" });
  const registry = testRegistry().register("wide", (context) => flip(context, 8), { nested: true });
  const [reader, writer] = [1, 2].map(() => operatorAt(`wide:${root}!/`, { registry }));
  async function* data() {
    yield "1";
    yield "2";
    yield await reader.get("a");
  }
  await writer.put("b", data());
  expect(readTree(root).b).toBe(`${flipped("12")}text`);
});

it.each([1, 8, Number.POSITIVE_INFINITY])("copies within one FTP host on one connection, %d at once", async (width) => {
  const { root, url } = await startFtpSrv();
  writeTree(root, { "in/a/1": noise(600_000), "in/a/2": "two", "in/a/3": "three" });
  const borrowing = (context) => ({ ...flip(context), traits: { concurrency: width, borrowsChunks: true } });
  const options = { registry: testRegistry().register("wide", borrowing, { nested: true }), connections: 1 };
  await copy(`wide:${url}/in!/a`, `wide:${url}/in!/b`, options);
  await copy(`wide:${url}/in!/b`, `${url}/plain`, options);
  await copy(`${url}/plain`, `wide:${url}/in!/c`, options);
  expect(readTree(`${root}/in/c`)).toEqual(readTree(`${root}/in/a`));
});

it("copies from a wrapper that reads INNER range by range to the same FTP host, on one connection", async () => {
  const { root, url } = await startFtpSrv();
  writeTree(root, { store: "abcdef" });
  const ranges = ({ inner, open }: NestedContext) => ({
    async *operationGet() {
      for (const offset of [0, 2, 4]) yield Buffer.concat(await open(inner).read("", { offset, length: 2 }).toArray());
    },
  });
  const registry = testRegistry().register("ranges", ranges, { nested: true });
  await copy(`ranges:${url}/store!/a`, `${url}/a`, { registry, connections: 1, timeout: "5s", retryFor: 0 });
  expect(readTree(root).a).toBe("abcdef");
});

it("counts each byte against a rate limit once, and not on the local side", async () => {
  const throttled = [];
  class Counting extends RateLimiter {
    createChild() {
      return this;
    }
    throttle(direction, chunks) {
      throttled.push(direction);
      return super.throttle(direction, chunks);
    }
  }
  const { url, root } = await startFtpSrv();
  const from = writeTree(scratch(), { a: "text" });
  await copy(`flip:${from}!/a`, `flip:flip:${url}/!/!/a`, {
    registry: wrappingRegistry(),
    rateLimiter: new Counting(),
  });
  expect([throttled, readTree(root)]).toEqual([["upload"], { a: flipped("text") }]);
});
