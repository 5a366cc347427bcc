import { defaultRegistry, ProtocolRegistry } from "urlop";
import { definePlugin } from "urlop/plugin";
import { describe, expect, it } from "vitest";
import { failure, operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";

/** A factory whose every file holds what `pick` takes from the context and the request. */
const showing = (pick) => (context) => ({
  async *operationGet(request) {
    yield Buffer.from(JSON.stringify(pick(context, request)));
  },
});
const shown = async (url, registry, options = {}) =>
  JSON.parse(await textOf(operatorAt(url, { registry, ...options }).get()));

it("registers each scheme with the registry that it is given, and with no other", async () => {
  const plugin = definePlugin({ schemes: ["one", "two"], create: showing(({ url }) => url.protocol) });
  const registry = testRegistry();
  expect(plugin(registry)).toBe(registry);
  expect([await shown("one:/a", registry), await shown("two:/a", registry)]).toEqual(["one:", "two:"]);
  expect(defaultRegistry.has("one")).toBe(false);
});

it("converts its own settings and those of the socket layers, even in an empty registry", async () => {
  const registry = definePlugin({
    schemes: ["note"],
    settings: { "note.limit": "size", "note.mode": ["a", "b"] },
    create: showing(({ settings }) => [settings["note.limit"], settings["tcp.keepAlive"]]),
  })(new ProtocolRegistry());
  expect(await shown("note:/a", registry, { "note.limit": "2K", "tcp.keepAlive": "3s" })).toEqual([2048, 3000]);
  expect(await failure(shown("note:/a", registry, { "note.mode": "c" }))).toMatchObject({ code: "Parse" });
});

it("gives a scheme with webUrls its query", async () => {
  const plugin = definePlugin({
    schemes: ["api"],
    webUrls: true,
    create: showing((_, { path, link }) => [path, link.query]),
  });
  expect(await shown("api://host/a?b=1", plugin(testRegistry()))).toEqual(["/a", "?b=1"]);
});

it.each([
  [{ create: () => ({}) }, /needs schemes/],
  [{ schemes: "note", create: () => ({}) }, /needs schemes/],
  [{ schemes: ["note"] }, /needs either a create/],
  [{ schemes: ["note"], lazy: { load() {} } }, /needs either a create/],
  [{ schemes: ["note"], create: () => ({}), lazy: { methods: [], load() {} } }, /needs either a create/],
  [{ schemes: ["note"], lazy: { methods: ["get"], load() {} } }, /no method get.*operationGet/],
  [{ schemes: ["note"], create: () => ({}), settings: { file: "string" } }, /as in note\.file/],
  [{ schemes: ["note"], create: () => ({}), settings: { "note.n": "number" } }, /a kind for note\.n/],
])("refuses the definition %j", (definition, message) => expect(() => definePlugin(definition)).toThrow(message));

describe("a lazy plugin", () => {
  const lazily = (load, methods = ["operationGet"]) =>
    operatorAt("slow:/", { registry: definePlugin({ schemes: ["slow"], lazy: { methods, load } })(testRegistry()) });

  it("says what it supports with nothing loaded, and loads for the first request", async () => {
    let loads = 0;
    const at = lazily(async () => ++loads && showing(() => 7));
    expect([at.supportedOperations(), loads]).toEqual([["get"], 0]);
    expect([await textOf(at.get("a")), await textOf(at.get("b")), loads]).toEqual(["7", "7", 1]);
  });

  it("fails the request whose load fails, and tries again for the next", async () => {
    const outcomes = [() => Promise.reject(new Error("no SDK")), async () => showing(() => 7)];
    const at = lazily(() => outcomes.shift()());
    expect((await failure(at.get("a"))).message).toContain("no SDK");
    expect(await textOf(at.get("a"))).toBe("7");
  });

  it("names a method that was listed and is not there", async () => {
    const at = lazily(async () => showing(() => 7), ["operationGet", "operationStat"]);
    expect((await failure(at.get("a"))).message).toContain("lists operationStat");
  });
});
