import { copy } from "urlop";
import { intercept, UrlError } from "urlop/plugin";
import { expect, it } from "vitest";
import { codeOf, failure, namesOf, operatorAt, testRegistry, textOf } from "../../../test/support/library.ts";
import { readTree, scratch, summarise, writeTree } from "../../../test/support/trees.ts";

function intercepted(handle, files = { a: "hello" }) {
  const root = writeTree(scratch(), files);
  const registry = testRegistry().use(intercept(handle));
  return { root, registry, at: operatorAt(root, { registry }) };
}

it.each([
  ["plain", (note) => (call, next) => note(call) && next()],
  ["async", (note) => async (call, next) => note(call) && (await next(call))],
  ["forgetful", (note) => (call, next) => void (note(call) && next())],
])("shows each request to a %s function", async (_, make) => {
  const seen = [];
  const { at, root } = intercepted(make(({ method, request, url }) => seen.push([url.protocol, method, request.path])));
  expect([await textOf(at.get("a")), await namesOf(at.listChildren())]).toEqual(["hello", ["a"]]);
  await at.mkdir("d");
  expect(seen).toEqual([
    ["file:", "operationGet", `${root}/a`],
    ["file:", "operationListChildren", root],
    ["file:", "operationMkDir", `${root}/d`],
  ]);
});

it("has exactly the methods and traits of what it wraps, and keeps a class's this", async () => {
  class Store {
    #size = 5;
    traits = { rangedReads: true, borrowsChunks: true };
    async operationStat() {
      return { name: "a", type: "file", size: this.#size };
    }
  }
  const layered = intercept((_, next) => next())(new Store(), { url: new URL("store:/") });
  expect(layered).toEqual({ traits: new Store().traits, operationStat: expect.any(Function) });
  expect(await layered.operationStat({ path: "/a" })).toMatchObject({ size: 5 });
});

it("lets the function refuse a request, change it, or answer it", async () => {
  const { at, root } = intercepted((call, next) => {
    if (call.method === "operationRemove") throw new UrlError("PermissionDenied", "read-only");
    if (call.method === "operationListChildren") return [{ name: "made up", type: "file" }];
    return next({ ...call, request: { ...call.request, path: call.request.path.replace(/alias$/, "a") } });
  });
  expect([await codeOf(at.remove("a")), await namesOf(at.listChildren()), await textOf(at.get("alias"))]).toEqual([
    "PermissionDenied",
    ["made up"],
    "hello",
  ]);
  expect(readTree(root)).toEqual({ a: "hello" });
});

it("sees the bytes of a copy that the disk could have made by itself", async () => {
  async function* shouted(chunks) {
    for await (const chunk of chunks) yield Buffer.from(`${Buffer.from(chunk)}`.toUpperCase());
  }
  const large = "a".repeat(3_000_000);
  const { root, registry } = intercepted((call, next) => (call.method === "operationGet" ? shouted(next()) : next()), {
    large,
  });
  await copy(`${root}/large`, `${root}/copy`, { registry });
  expect(readTree(root).copy).toBe(summarise(Buffer.from(large.toUpperCase())));
});

it.each([
  ["gives nothing for a get", () => {}, (at) => at.get("a"), /must return an iterable/],
  [
    "passes the request alone",
    ({ request }, next) => next(request),
    (at) => at.stat("a"),
    /next takes nothing, or a call/,
  ],
  ["gives nothing for a stat", () => {}, (at) => at.stat("a"), /operationStat/],
])("fails a request whose function %s", async (_, handle, work, message) =>
  expect((await failure(work(intercepted(handle).at))).message).toMatch(message),
);

it("does not report a change as done while it is still running, if the function forgets to return it", async () => {
  const { at } = intercepted((call, next) => (call.method === "operationMkDir" ? void next() : next()));
  expect(await codeOf(at.mkdir("a"))).toBe("AlreadyExists");
});
