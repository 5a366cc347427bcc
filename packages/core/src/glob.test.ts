import { sync } from "urlop";
import { describe, expect, it } from "vitest";
import { readTree, scratch, writeTree } from "../../../test/support/trees.ts";
import { globMatcher, nameMatcher } from "./glob.ts";

describe.each([
  ["NFC", "NFC"],
  ["NFC", "NFD"],
  ["NFD", "NFC"],
  ["NFD", "NFD"],
])("a glob in %s, with names in %s,", (globForm, nameForm) => {
  it.each([
    ["Vidéos", "Vidéos", true],
    ["Vid?os", "Vidéos", true],
    ["Vid[éè]os", "Vidéos", true],
    ["Vid[éè]os", "Videos", false],
    ["Vide*", "Vidéos", false],
    ["{한글,がっこう}.*", "한글.txt", true],
    ["é*", "é\udcff", true],
  ])("answers %j against %j with %s", async (glob, name, expected) => {
    expect((await globMatcher([glob.normalize(globForm)], true))(name.normalize(nameForm))).toBe(expected);
  });

  it("refuses a name in a name filter", async () => {
    const passes = await nameMatcher(["*.txt", "!résumé*".normalize(globForm)]);
    expect(["résumé.txt", "resume.txt"].map((name) => passes(name.normalize(nameForm)))).toEqual([false, true]);
  });

  it("keeps an excluded directory from being copied or deleted", async () => {
    const [videos, summer] = ["Vidéos", "Été"].map((name) => name.normalize(nameForm));
    const from = writeTree(scratch(), { a: "new", [`${summer}/b`]: "not wanted" });
    const to = writeTree(scratch(), { [`${videos}/c`]: "stays" });
    const filters = ["Vidéos/", "/Été"].map((glob) => ({ exclude: glob.normalize(globForm) }));
    await sync(from, to, { delete: true, filters });
    expect(readTree(to)).toEqual({ a: "new", [`${videos}/c`]: "stays" });
  });
});
