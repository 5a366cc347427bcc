// Random trees on random lying servers, and a random job between them.
import fc from "fast-check";
import { defaultRegistry } from "urlop";
import { davOn, pluginOn } from "./fronts.ts";
import { LyingStore } from "./store.ts";

const NAMES = ["a", "A", "b", ".env", "x.tmp", "c:d", "c_d", "c d", "é"];
const HONEST = { hides: "none", cap: 1000, foldsCase: false, rewrites: "none", deletesFirst: false, mishaps: [] };

const { tree } = fc.letrec((tie) => ({
  tree: fc.dictionary(
    fc.constantFrom(...NAMES),
    fc.oneof(
      { maxDepth: 2 },
      { weight: 3, arbitrary: fc.constantFrom(12, 12, 30) },
      { weight: 1, arbitrary: tie("tree") },
    ),
    { minKeys: 1, maxKeys: 6 },
  ),
}));

/** Mostly the first value, which is the honest one. */
const seldom = (usual, ...others) =>
  fc.oneof({ weight: 3, arbitrary: fc.constant(usual) }, { weight: 2, arbitrary: fc.constantFrom(...others) });

const mishap = fc.oneof(
  { weight: 5, arbitrary: fc.constant(undefined) },
  { weight: 1, arbitrary: fc.constantFrom("loseRequest", "loseAnswer", "loseAnswer", "repeat", "drop") },
);

const server = fc.record({
  front: seldom("plugin", "dav"),
  lies: fc.record({
    hides: seldom("none", "dots", "dots", "temporary"),
    cap: seldom(1000, 1000, 2, 3),
    foldsCase: seldom(false, true),
    rewrites: seldom("none", "colons", "spaces", "lower", "decomposed"),
    deletesFirst: fc.boolean(),
    mishaps: fc.oneof(fc.constant([]), fc.array(mishap, { minLength: 14, maxLength: 14 })),
    delays: fc.array(fc.nat(3), { minLength: 1, maxLength: 5 }),
  }),
});

/** A job of one of these kinds, with all that it runs on. */
export function scenarios(kinds: string[]) {
  return fc.record({
    kind: fc.constantFrom(...kinds),
    servers: fc.tuple(server, server),
    isHonest: fc.nat(7).map((n) => n === 7),
    isOneHost: seldom(false, false, true),
    trees: fc.record({ from: tree, more: tree, to: tree }),
    hasTwoSources: seldom(false, true),
    overlaps: seldom(false, false, true),
    excluded: seldom(undefined, undefined, "x.tmp", ".env"),
    noClobber: seldom(false, false, true),
    inPlace: seldom(false, false, true),
    deletes: seldom(true, false),
  });
}

/** Plants a scenario's trees, in which no two files have the same text, and starts its servers. */
export async function setUp({ servers, trees, isOneHost, isHonest, overlaps }) {
  const registry = defaultRegistry.createChild();
  const ends = [];
  for (const { front, lies } of servers.slice(0, isOneHost ? 1 : 2)) {
    // What WebDAV hides, its DELETE takes along. Only dot names can be tested for.
    const hides = front === "dav" && lies.hides !== "none" ? "dots" : lies.hides;
    // Only WebDAV can be told not to overwrite, and nothing else keeps two runs from such a rename.
    const deletesFirst = lies.deletesFirst && (front === "dav" || !overlaps);
    const store = new LyingStore({ ...lies, hides, deletesFirst, ...(isHonest && HONEST) });
    const scheme = `liar${ends.length}`;
    registry.register(scheme, () => pluginOn(store));
    ends.push({ store, ...(front === "dav" ? await davOn(store) : { url: `${scheme}://host`, close() {} }) });
  }
  const [source, target = source] = ends;

  let count = 0;
  function plant(store: LyingStore, path: string, entry, year: number): void {
    if (store.find(path)) return;
    const modified = new Date(Date.UTC(year, 0, ++count));
    if (typeof entry === "number") {
      store.add(path, { bytes: Buffer.from(`${count}.`.repeat(entry).slice(0, entry)), modified });
      return;
    }
    store.add(path, { children: new Map(), modified });
    for (const [name, child] of Object.entries(entry)) plant(store, `${path}/${name}`, child, year);
  }
  plant(source.store, "/from", trees.from, 2020);
  plant(source.store, "/more", trees.more, 2020);
  plant(target.store, "/to", trees.to, 2010);

  async function close() {
    await registry.close();
    for (const end of ends) end.close();
  }
  return { registry, source, target, close };
}
