import fs from "node:fs";
import { check, copy, move, sync, UrlError } from "urlop";
import { faultLayer } from "urlop/testkit";
import { describe, expect, it } from "vitest";
import { failure, operatorAt, record, testRegistry } from "../../../test/support/library.ts";
import { pluginOn } from "../../../test/support/lies/fronts.ts";
import { LyingStore } from "../../../test/support/lies/store.ts";
import { freshVolume, noise, readTree, scratch, writeTree } from "../../../test/support/trees.ts";

/** A registry in which `change` can alter the local protocol. */
const altered = (change) => ({ registry: testRegistry().use((inner) => ({ ...inner, ...change(inner) })) });

/** The disk's listings leave out the paths that match. */
const hiding = (pattern) =>
  altered((inner) => ({
    async *operationListChildren(request) {
      for await (const entry of inner.operationListChildren(request))
        if (!pattern.test(`${request.path}/${entry.name}`)) yield entry;
    },
  }));

const warningsIn = (events) => events.filter(({ type }) => type === "warning").map(({ message }) => message);

describe("a listing that hides an entry", () => {
  it("does not cost the target its copy of a dot file, which is brought up to date", async () => {
    const root = writeTree(scratch(), { "from/a": "1", "from/.env": "newer", "to/.env": "old", "to/extra": "x" });
    const syncing = sync(`${root}/from`, `${root}/to`, { delete: true, ...hiding(/from\/\.env/) });
    const events = record(syncing);
    await syncing;
    expect(readTree(`${root}/to`)).toEqual({ a: "1", ".env": "newer" });
    expect(warningsIn(events)).toEqual([
      expect.stringMatching(/\.env was kept: the source has it but does not list it/),
    ]);
  });

  it("is not trusted for any deletion once it has hidden an ordinary name", async () => {
    const root = writeTree(scratch(), { "from/a": "1", "from/d/b": "2", "to/d/b": "2", "to/extra": "x" });
    const { code } = await failure(sync(`${root}/from`, `${root}/to`, { delete: true, ...hiding(/from\/d$/) }));
    expect([code, readTree(`${root}/to`)]).toEqual(["Parse", { a: "1", "d/b": "2", extra: "x" }]);
  });

  it.each([{ noClobber: true }, { update: true }])("does not let %j replace it", async (option) => {
    const root = writeTree(scratch(), { "from/.env": "mine", "to/.env": "theirs" });
    fs.utimesSync(`${root}/from/.env`, 1000, 1000);
    await copy(`${root}/from/.`, `${root}/to`, { ...option, ...hiding(/to\/\.env/) });
    expect(readTree(`${root}/to`)).toEqual({ ".env": "theirs" });
  });
});

describe("a file that comes to the target during a copy with noClobber", () => {
  it.each([
    ["is sent", "operationPut", {}],
    ["is renamed", "operationRename", {}],
    ["is opened in place", "operationPut", { inPlace: true }],
  ])("is kept, when it comes just as ours %s", async (_, method, options) => {
    const root = writeTree(scratch(), { a: "mine" });
    const access = altered((inner) => ({
      [method]: (request) => writeTree(root, { b: "theirs" }) && inner[method](request),
    }));
    await copy(`${root}/a`, `${root}/b`, { noClobber: true, ...options, ...access });
    expect(readTree(root)).toEqual({ a: "mine", b: "theirs" });
  });

  it("is kept by a move, which then keeps its source", async () => {
    const root = writeTree(scratch(), { a: "mine" });
    const access = altered((inner) => ({
      operationRename: (request) => writeTree(root, { b: "theirs" }) && inner.operationRename(request),
    }));
    await move(`${root}/a`, `${root}/b`, { noClobber: true, ...access });
    expect(readTree(root)).toEqual({ a: "mine", b: "theirs" });
  });
});

describe("a target that takes each file away as it arrives", () => {
  function dropBox() {
    const delivered = [];
    const registry = testRegistry().register("box", () => ({
      async operationPut({ data }) {
        for await (const chunk of data) delivered.push(`${Buffer.from(chunk)}`);
      },
      operationRename: () => Promise.reject(new UrlError("NotFound", "gone")),
      operationStat: async ({ path }) =>
        path === "/" ? { name: "", type: "directory" } : Promise.reject(new UrlError("NotFound", "gone")),
    }));
    return { delivered, options: { registry, inPlace: true }, root: writeTree(scratch(), { order: "one" }) };
  }

  it("gets a copy in place once, with a warning", async () => {
    const { delivered, options, root } = dropBox();
    const copying = copy(`${root}/order`, "box://host/order", options);
    const events = record(copying);
    await copying;
    expect([delivered, warningsIn(events)]).toEqual([["one"], [expect.stringContaining("not seen to arrive")]]);
  });

  it("is moved to only without checkSize", async () => {
    const { delivered, options, root } = dropBox();
    expect((await failure(move(`${root}/order`, "box://host/order", options))).message).toContain("checkSize=false");
    expect([delivered, readTree(root)]).toEqual([["one"], { order: "one" }]);
    await move(`${root}/order`, "box://host/order", { ...options, checkSize: false });
    expect(readTree(root)).toEqual({});
  });
});

it.each(["file", "mem"])("keeps a file on %s: that is put in place from its own read", async (scheme) => {
  const at = operatorAt(scheme === "file" ? scratch() : `${freshVolume()}/`);
  await at.put("a", noise(3_000_000));
  await at.put("a", at.read("a"), { inPlace: true });
  expect(Buffer.from(await at.get("a")).equals(noise(3_000_000))).toBe(true);
});

describe("the trait local", () => {
  const withLink = (traits) => () => ({
    traits,
    async *operationListChildren() {
      yield { name: "out", type: "symlink", linkTarget: "../outside" };
    },
    operationStat: async () => ({ name: "", type: "directory" }),
  });

  it.each([
    ["plug:/d", {}, {}],
    ["plug://host/d", { local: true }, { out: { link: "../outside" } }],
  ])("decides whether a link may lead out of %s, with %j", async (url, traits, tree) => {
    const root = scratch();
    await sync(url, root, { registry: testRegistry().register("plug", withLink(traits)) });
    expect(readTree(root)).toEqual(tree);
  });

  it("survives a layer that gives no traits", async () => {
    const root = writeTree(scratch(), { "from/out": { link: "../outside" } });
    await sync(
      `${root}/from`,
      `${root}/to`,
      altered(() => ({ traits: undefined })),
    );
    expect(readTree(`${root}/to`)).toEqual({ out: { link: "../outside" } });
  });
});

it("asks a default sync's ends nothing but for their tops, their listings and what it copies", async () => {
  const root = writeTree(scratch(), { "from/a": "1", "from/d/b": "2", "to/d/extra": "x" });
  const asked = {};
  const count = ({ method }) => {
    asked[method] = (asked[method] ?? 0) + 1;
  };
  await sync(`${root}/from`, `${root}/to`, { registry: testRegistry().use(faultLayer(count)) });
  expect(asked).toEqual({
    operationStat: 2,
    operationRealPath: 2,
    operationListChildren: 4,
    operationGet: 2,
    operationPut: 2,
    operationRename: 2,
  });
});

describe.each([
  ["replaces", "narrow", ["日本.txt", "中国.txt"]],
  ["drops", "signless", ["a b", "ab"]],
])("a target that %s unusual characters", (_, rewrites, names) => {
  function ends(rewrites) {
    const store = new LyingStore({ hides: "none", cap: 99, rewrites, mishaps: [], delays: [0] });
    const from = writeTree(scratch(), Object.fromEntries(names.map((name) => [name, name])));
    return { store, from, registry: testRegistry().register("liar", () => pluginOn(store)) };
  }

  it.each([copy, sync, move])("gets only one of two names that it makes the same, from a $name", async (transfer) => {
    const { store, from, registry } = ends(rewrites);
    expect((await failure(transfer(`${from}/.`, "liar://host/to", { registry }))).code).toBe("AlreadyExists");
    const stored = store.filesBelow("/to").map(({ text }) => text);
    expect([stored.length, [...new Set([...stored, ...Object.values(readTree(from))])].sort()]).toEqual([
      1,
      names.toSorted(),
    ]);
  });

  it.each([copy, sync, move])("is not mistaken for an honest one by a $name", async (transfer) => {
    const { store, from, registry } = ends("none");
    await transfer(`${from}/.`, "liar://host/to", { registry });
    expect(
      store
        .filesBelow("/to")
        .map(({ path }) => path)
        .sort(),
    ).toEqual(names.toSorted());
  });
});

it("checks a dot file that the target has and does not list", async () => {
  const root = writeTree(scratch(), { "from/.env": "1", "from/.new": "2" });
  await copy(`${root}/from/.env`, `${root}/to/`);
  const { differences } = await check(`${root}/from`, `${root}/to`, hiding(/to\/\./));
  expect(differences).toEqual([{ path: ".new", reason: "missing" }]);
});
