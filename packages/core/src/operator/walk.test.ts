import fc from "fast-check";
import { UrlError } from "urlop";
import { expect, it } from "vitest";
import { codeOf, failure, operatorOn } from "../../../../test/support/library.ts";

/** An operator on a tree in which every directory, down to `depth`, has the same entries. It records what is listed. */
function evenTree(depth = 3, refused = "") {
  const listed = [];
  const operator = operatorOn(() => ({
    async *operationListChildren({ path }) {
      listed.push(path);
      if (path === refused) throw new UrlError("PermissionDenied", "no");
      for (const name of ["x.txt", ".y.csv"]) yield { name, type: "file" };
      if (path.split("/").filter(Boolean).length < depth) for (const name of "ab") yield { name, type: "directory" };
    },
  }));
  return { operator, listed };
}

async function namesIn(walk) {
  const names = [];
  for await (const { name } of walk) names.push(name);
  return names;
}

it.each([
  ["*.txt", ["x.txt"], ["/"]],
  ["./a/*/*.csv", ["a/a/.y.csv", "a/b/.y.csv"], ["/", "/a", "/a/a", "/a/b"]],
  ["{a/b,b}/x.txt", ["a/b/x.txt", "b/x.txt"], ["/", "/a", "/a/b", "/b"]],
  ["b/**/x.txt", ["b/x.txt", "b/a/x.txt", "b/b/x.txt"], ["/", "/b", "/b/a", "/b/b"]],
  ["*/", ["a", "b"], ["/"]],
  [
    ["**/*.txt", "!a/**", "!*/b/**"],
    ["x.txt", "b/x.txt", "b/a/x.txt"],
    ["/", "/b", "/b/a"],
  ],
  [[], [], ["/"]],
])("lists only what can match %j", async (glob, names, directories) => {
  const { operator, listed } = evenTree(2);
  expect([await namesIn(operator.walk("", { glob })), listed]).toEqual([names, directories]);
});

it("loses no match of any glob by the directories that it leaves out", async () => {
  const { operator } = evenTree();
  const all = (await operator.listChildren("", { recursive: true })).map(({ name }) => name);
  expect(await namesIn(operator.walk())).toEqual(all);
  const segment = fc.constantFrom(
    "a",
    "b",
    "*",
    "**",
    "?",
    "[ab]",
    "[!a]",
    "*.txt",
    "{a,x.txt}",
    "{a/b,b}",
    "{a,{b/a,*}}",
  );
  const globs = fc.array(segment, { minLength: 1, maxLength: 4 }).map((segments) => segments.join("/"));
  await fc.assert(
    fc.asyncProperty(globs, async (glob) => {
      // With this second glob, which matches nothing, every directory has to be listed.
      const unpruned = await namesIn(operator.walk("", { glob: [glob, "**/none"] }));
      expect(await namesIn(operator.walk("", { glob }))).toEqual(unpruned);
    }),
    { seed: 1, numRuns: 300 },
  );
});

it("names entries from its path, and enters no directory that the filters exclude", async () => {
  const { operator, listed } = evenTree(2);
  const names = await namesIn(operator.walk("a", { filters: [{ exclude: "a/" }, { exclude: "*.csv" }] }));
  expect([names, listed]).toEqual([
    ["x.txt", "b", "b/x.txt"],
    ["/a", "/a/b"],
  ]);
});

it("lists nothing ahead of the loop, or after it has been left", async () => {
  const { operator, listed } = evenTree(100);
  for await (const { name } of operator.walk()) {
    await operator.stat(name);
    if (name === "a/x.txt") break;
  }
  await operator.close();
  expect(new Set(listed)).toEqual(new Set(["/", "/a"]));
});

it("yields the rest before it fails for a directory that cannot be read", async () => {
  const names = [];
  const walking = (async () => {
    for await (const { name } of evenTree(1, "/a").operator.walk("", { glob: "**/*.txt" })) names.push(name);
  })();
  expect(await failure(walking)).toMatchObject({ code: "PermissionDenied", operation: "walk" });
  expect(names).toEqual(["x.txt", "b/x.txt"]);
});

it.each(["its signal", "stop", "close"])(
  "fails with Stopped after %s, and does not end as if it were whole",
  async (how) => {
    const [{ operator }, controller] = [evenTree(), new AbortController()];
    const walk = operator.walk("", { signal: controller.signal });
    await walk.next();
    await (how === "its signal" ? controller.abort() : operator[how]());
    expect(await codeOf(walk.next())).toBe("Stopped");
  },
);

it.each(["", "../*", 7, ["*", "!"]])("refuses the glob %j", async (glob) => {
  expect(await codeOf(evenTree().operator.walk("", { glob }).next())).toBe("Parse");
});
