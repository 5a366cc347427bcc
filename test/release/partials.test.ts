import { describe, expect, it } from "vitest";
import { resume } from "../../scripts/release/partials.ts";
import { scratch } from "../support/trees.ts";
import { current, RELEASES } from "./releases.ts";

describe.each(RELEASES)("a copy that $version began", ({ read }) => {
  it.each(read("partials.json").map((stored) => [stored.title, stored]))("resumes from %s", async (_, stored) => {
    const { moved, files } = await resume(current, stored, scratch());
    const [name] = Object.keys(stored.resumed.files);
    expect(files).toEqual({ [name]: true });
    expect(moved).toBeLessThan(stored.source.size);
    expect(moved).toBeLessThanOrEqual(stored.resumed.moved);
  });
});

// In version 2 of a partial's name, the last six digits are its writer's own.
describe("a copy that was killed", () => {
  const stored = RELEASES[0].read("partials.json").filter(({ title }) => /a plain|gap 1 MiB|split/.test(title));
  it.each(stored.map((each) => [each.title, each]))("resumes from %s, in version 2", async (_, { files, ...rest }) => {
    const renamed = Object.entries(files).map(([name, contents]) => [
      name.replace(/\w{6}\.partial$/, "5eed00.partial"),
      contents,
    ]);
    const outcome = await resume(current, { ...rest, files: Object.fromEntries(renamed) }, scratch());
    expect(Object.values(outcome.files)).toEqual([true]);
    expect(outcome.moved).toBeLessThanOrEqual(rest.resumed.moved);
  });
});
