import { sync } from "urlop";
import { expect, it } from "vitest";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";
import { pathFilter } from "./filter.ts";

const PATHS = ["a.txt", "a.log", ".h.log", "cache", "d/", "d/b.txt", "d/keep.log", "d/cache/", "d/cache/c.txt"];

it.each([
  ["-*.log", "a.txt cache d/ d/b.txt d/cache/ d/cache/c.txt"],
  ["+keep.log -*.log", "a.txt cache d/ d/b.txt d/keep.log d/cache/ d/cache/c.txt"],
  ["-*.log +keep.log", "d/ d/cache/"],
  ["+*.txt", "a.txt d/ d/b.txt d/cache/ d/cache/c.txt"],
  ["+*.txt -*", "a.txt d/ d/b.txt d/cache/ d/cache/c.txt"],
  ["-cache +*.txt", "a.txt d/ d/b.txt"],
  ["-cache/", "a.txt a.log .h.log cache d/ d/b.txt d/keep.log"],
  ["-/cache -d/*.txt -*.log", "a.txt d/ d/cache/ d/cache/c.txt"],
  ["+d/cache", "d/ d/cache/ d/cache/c.txt"],
  ["-d/**", "a.txt a.log .h.log cache"],
  ["-*", ""],
  ["+*/ +*.txt -*", "a.txt d/ d/b.txt d/cache/ d/cache/c.txt"],
  ["+*.txt +*/ -*", "a.txt d/ d/b.txt d/cache/ d/cache/c.txt"],
  ["+*/ -*", "d/ d/cache/"],
  ["-cache/ +*/ +*.txt -*", "a.txt d/ d/b.txt"],
  ["+*/ -cache/ -b.* +*.txt -*", "a.txt d/ d/cache/ d/cache/c.txt"],
  ["+*/ +cache -*", "cache d/ d/cache/"],
  ["+*/ +cache/*.txt -*", "d/ d/cache/ d/cache/c.txt"],
  ["+*/ +/*.txt -*", "a.txt d/ d/cache/"],
  ["+*/ +/d/*** -*", "d/ d/b.txt d/keep.log d/cache/ d/cache/c.txt"],
  ["+*/ +*.txt", "a.txt d/ d/b.txt d/keep.log d/cache/ d/cache/c.txt"],
  ["+d/ -*", "d/ d/b.txt d/keep.log d/cache/ d/cache/c.txt"],
])("the rules %s leave %s", async (rules, expected) => {
  const isIncluded = await pathFilter(
    rules.split(" ").map((rule) => ({ [rule[0] === "+" ? "include" : "exclude"]: rule.slice(1) })),
  );
  expect(PATHS.filter((path) => isIncluded(path.replace(/\/$/, ""), path.endsWith("/"))).join(" ")).toBe(expected);
});

it("copies and deletes only the included files where all directories are included and all else is excluded", async () => {
  const from = writeTree(scratch(), { "d/e/a.txt": "new", "d/b.log": "not wanted" });
  const to = writeTree(scratch(), { "d/gone.txt": "old", "d/own.log": "stays", "extra/own.log": "stays" });
  await sync(from, to, { delete: true, filters: [{ include: "*/" }, { include: "*.txt" }, { exclude: "*" }] });
  expect(readTree(to)).toEqual({ "d/e/a.txt": "new", "d/own.log": "stays", "extra/own.log": "stays" });
});
