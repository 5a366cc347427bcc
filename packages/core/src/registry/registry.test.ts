import { defaultRegistry, ProtocolRegistry, UrlError } from "urlop";
import { describe, expect, it } from "vitest";
import { codeOf, failure, operatorAt, testRegistry, textOf } from "../../../../test/support/library.ts";

/** A protocol whose every file holds what its instance was given. */
const echo = (pick) => (context) => ({
  async *operationGet() {
    yield Buffer.from(JSON.stringify(pick(context)));
  },
});
const echoed = async (url, options) => JSON.parse(await textOf(operatorAt(url, options).get()));

describe("a child registry", () => {
  it("sees its parent's protocols, later ones too, and keeps its own to itself", async () => {
    const parent = new ProtocolRegistry();
    const child = parent
      .createChild()
      .register(
        "own",
        echo(() => "child"),
      )
      .register(
        "both",
        echo(() => "child"),
      );
    parent
      .register(
        "Both",
        echo(() => "parent"),
      )
      .register(
        "late",
        echo(() => "parent"),
      );
    expect([parent.schemes(), child.schemes(), defaultRegistry.has("own")]).toEqual([
      ["both", "late"],
      ["both", "late", "own"],
      false,
    ]);
    expect([
      await echoed("both:/", { registry: child }),
      await echoed("both:/", { registry: parent }),
      await echoed("late:/", { registry: child }),
    ]).toEqual(["child", "parent", "parent"]);
    expect(await codeOf(operatorAt("own:/", { registry: parent }).get())).toBe("UnknownProtocol");
  });

  it("has its own pool and credentials, which give way to the URL's", async () => {
    let instances = 0;
    const parent = testRegistry().register(
      "test",
      echo(({ credentials }) => ({ ...credentials, instance: ++instances })),
    );
    const tenant = (password) => parent.createChild({ credentials: async () => ({ user: "ann", password }) });
    expect(await echoed("test://h/", { registry: tenant("a") })).toEqual({ user: "ann", password: "a", instance: 1 });
    expect(await echoed("test://h/", { registry: tenant("b") })).toMatchObject({ password: "b" });
    expect(await echoed("test://ann:own@h/", { registry: tenant("c") })).toMatchObject({ password: "own" });
    expect(await echoed("test://bob@h/", { registry: tenant("d") })).toEqual({ user: "bob", instance: 4 });
  });
});

it("cascades settings: defaults, top level, scheme, host, host and port, then the options", async () => {
  const registry = testRegistry().register(
    "test",
    echo(({ settings }) => settings),
    { settings: { "test.size": "size" } },
  );
  registry.configure({
    settings: {
      connections: 1,
      timeout: "1s",
      idleTime: "1s",
      getLimit: "1M",
      "test.size": "1K",
      schemes: { test: { timeout: "2s", idleTime: "2s", getLimit: "2M", "test.size": "2K" } },
      hosts: {
        "H.example": { idleTime: "3s", getLimit: "3M", "test.size": "3K" },
        "h.example:7": { getLimit: "4M", "test.size": "4K" },
      },
    },
  });
  expect(await echoed("test://h.example:7/", { registry, "test.size": "5K" })).toEqual({
    checkSize: true,
    cacheTime: 0,
    connections: 1,
    timeout: 2000,
    retryFor: 2000,
    idleTime: 3000,
    ranges: 4,
    getLimit: 4 * 2 ** 20,
    "test.size": 5120,
  });
});

it("refuses a bad setting by name", async () => {
  expect(() => testRegistry({ settings: { hosts: { h: { timeout: "soon" } } } })).toThrow(/timeout must be a time/);
  expect(() => testRegistry({ settings: { "ftp.modus": "x" } })).toThrow(
    /unknown setting ftp.modus; did you mean ftp.mode\?/,
  );
  expect((await failure(operatorAt("mem:/", { connections: 0 }).stat())).message).toMatch(/connections must be/);
});

it("wraps every protocol in a user's layer", async () => {
  const registry = testRegistry().register(
    "test",
    echo(() => "abc"),
  );
  registry.use((protocol) => ({
    ...protocol,
    async *operationGet(request) {
      for await (const chunk of protocol.operationGet(request)) yield Buffer.from(`${chunk}`.toUpperCase());
    },
  }));
  expect(await echoed("test:/", { registry: registry.createChild() })).toBe("ABC");
});

it("refuses a scheme that is none", () => {
  for (const scheme of ["note:", "c", "", "a b"])
    expect(() => testRegistry().register(scheme, () => ({}))).toThrow(/not a scheme/);
});

it("knows the default registry and the errors of another copy of urlop", async () => {
  const other = await import("../../../../dist/index.js");
  expect(other.UrlError).not.toBe(UrlError);
  expect(other.defaultRegistry).toBe(defaultRegistry);
  expect([new other.UrlError("Failed", "x") instanceof UrlError, new Error() instanceof UrlError]).toEqual([
    true,
    false,
  ]);
  await other.copy(new Blob(["across"]).stream(), operatorAt("mem://copies/a"));
  expect(await textOf(new other.UrlOperator("mem://copies/a").get())).toBe("across");
});
