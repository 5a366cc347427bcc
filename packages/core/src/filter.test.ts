import { expect, it } from "vitest";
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
])("the rules %s leave %s", async (rules, expected) => {
  const takesPart = await pathFilter(
    rules.split(" ").map((rule) => ({ [rule[0] === "+" ? "include" : "exclude"]: rule.slice(1) })),
  );
  expect(PATHS.filter((path) => takesPart(path.replace(/\/$/, ""), path.endsWith("/"))).join(" ")).toBe(expected);
});
