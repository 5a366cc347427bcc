import { utimesSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { copy, defaultRegistry, sync, UrlError } from "urlop";
import { describe, expect, it } from "vitest";
import { noise, readTree, scratch, writeTree } from "../../../test/support/trees.ts";
import { CORE, notePlugin } from "./fixtures/plugin.fixture.ts";
import { testProtocol } from "./index.ts";
import { METHODS, TRAITS } from "./members.ts";

const VALUES = {
  concurrency: 4,
  timePrecision: 2000,
  soundBytes: (size) => Math.max(0, size - 100),
  directCopy: "note",
  putOptions: ["append", "ifVersion"],
};

const traitsOf = (names) => Object.fromEntries(names.map((name) => [name, VALUES[name] ?? true]));
const methodsOf = (capability) => Object.keys(METHODS).filter((name) => METHODS[name] === capability);

const RECIPES = [
  ...[...new Set(Object.values(TRAITS).map(({ capability }) => capability)), "Links", "Signed URLs"].map(
    (capability) => ({
      name: `the capability ${capability}`,
      methods: [...CORE, ...methodsOf(capability)],
      traits: traitsOf(Object.keys(TRAITS).filter((name) => TRAITS[name].capability === capability)),
    }),
  ),
  ...Object.entries(TRAITS).map(([name, { needs }]) => ({
    name: `the trait ${name}`,
    methods: [...CORE, ...needs.flat()],
    traits: traitsOf([name]),
  })),
  { name: "every method" },
  { name: "every method and trait", traits: traitsOf(Object.keys(TRAITS).filter((name) => name !== "atomicPuts")) },
];

describe.each(RECIPES)("an honest plugin with the core and $name", (recipe) => {
  // Each case gets an empty store, since a plugin with no remove would pile up the files of them all.
  testProtocol({
    ...notePlugin(recipe),
    name: "in the kit",
    setUp: async () => ({ registry: notePlugin(recipe).registry }),
  });

  it("is a source and a target of copy and sync", async () => {
    const { registry } = notePlugin(recipe);
    const from = writeTree(scratch(), { a: "one", empty: "", large: noise(300_000) });
    const back = scratch();
    await sync(from, "note:/", { registry });
    writeTree(from, { a: "another", b: "new" });
    // With inexactSizes only the time tells of a change, and sync allows for a second or two.
    const later = new Date(Date.now() + 60_000);
    utimesSync(`${from}/a`, later, later);
    await sync(from, "note:/", { registry });
    await copy(`${from}/large`, "note:/second", { registry });
    await copy("note:/second", "note:/third", { registry });
    await sync("note:/", back, { registry });
    await copy("note:/third", `${from}/second`, { registry });
    await copy("note:/large", `${from}/third`, { registry });
    expect(readTree(back)).toEqual(readTree(from));
    expect(Object.keys(readTree(back)).sort()).toEqual(["a", "b", "empty", "large", "second", "third"]);
  });
});

const notes = new Map();
testProtocol({
  name: "a plugin of three methods",
  url: "note:/",
  largeSize: 1_000_000,
  registry: defaultRegistry.createChild().register("note", () => ({
    async *operationListChildren() {
      for (const [path, bytes] of notes) yield { name: path.slice(1), type: "file", size: bytes.length };
    },
    async *operationGet({ path }) {
      if (!notes.has(path)) throw new UrlError("NotFound", "no such note");
      yield notes.get(path);
    },
    operationPut: async ({ path, data }) => void notes.set(path, await buffer(data)),
  })),
});
