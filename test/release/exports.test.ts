import { describe, expect, it } from "vitest";
import { hasMember, instanceOf } from "../../scripts/release/exports.ts";
import { current, RELEASES } from "./releases.ts";

describe.each(RELEASES)("since $version", ({ read }) => {
  it.each(Object.entries(read("exports.json")))("%s keeps its exports, and their members", (entry, released) => {
    const kinds = Object.entries(current.load(entry)).map(([name, value]) => [name, typeof value]);
    expect(Object.fromEntries(kinds)).toMatchObject(released.values);
    const lost = Object.entries(released.members).flatMap(([name, members]) => {
      const instance = instanceOf(current, entry, name);
      return members.filter((member) => !hasMember(instance, member)).map((member) => `${name}.${member}`);
    });
    expect(lost).toEqual([]);
  });
});
