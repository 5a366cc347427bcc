import { describe, expect, it } from "vitest";
import { failure, namesOf, operatorAt, record } from "../../../../test/support/library.ts";
import { scratch, writeTree } from "../../../../test/support/trees.ts";

describe("listChildren", () => {
  const tree = {
    "a.txt": "",
    ".b.txt": "",
    "c.log": "",
    "c (1)+.txt": "",
    "new\nline.txt": "",
    "sub/d.txt": "",
    "sub/e.log": "",
  };

  it.each([
    [{ nameFilter: "*.txt" }, [".b.txt", "a.txt", "c (1)+.txt", "new\nline.txt"]],
    [{ nameFilter: ["a.*", "?.{log,x}"] }, ["a.txt", "c.log"]],
    [{ nameFilter: "c (1)+.*" }, ["c (1)+.txt"]],
    [{ nameFilter: "!*.txt" }, ["c.log", "sub"]],
    [{ nameFilter: "*.log", recursive: true }, ["c.log", "sub/e.log"]],
    [{ filters: [{ exclude: "sub/" }, { include: "*.log" }], recursive: true }, ["c.log"]],
  ])("with %j", async (options, names) => {
    expect(await namesOf(operatorAt(writeTree(scratch(), tree)).listChildren("", options))).toEqual(names);
  });

  it("follows links only when asked, and reports a loop after listing the rest", async () => {
    const operator = operatorAt(writeTree(scratch(), { "d/f": "", "d/up": { link: ".." }, to: { link: "d" } }));
    expect(await namesOf(operator.listChildren("", { recursive: true }))).toEqual(["d", "d/f", "d/up", "to"]);
    const children = record(operator.newChildren$);
    expect((await failure(operator.listChildren("", { recursive: true, followLinks: true }))).message).toMatch(
      /loops back/,
    );
    expect(children.flatMap((event) => event.children.map(({ name }) => name))).toContain("to/f");
  });
});
