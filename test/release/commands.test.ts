import { describe, expect, it } from "vitest";
import { readCommands } from "../../scripts/release/commands.ts";
import { scratch } from "../support/trees.ts";
import { current, RELEASES } from "./releases.ts";

/** `-i, --identity <key>` gives `--identity <>` and `-i for --identity <>`, so a flag may gain a short form. */
function spellings(flag) {
  const [long, ...others] = flag.match(/(?<=^|, )-[\w-]+/g).reverse();
  const value = / </.test(flag) ? " <>" : / \[/.test(flag) ? " []" : "";
  return [long + value, ...others.map((other) => `${other} for ${long}${value}`)];
}

const fewest = (words) => words.filter((word) => word.startsWith("<")).length;
const most = (words) => (words.some((word) => word.includes("...")) ? Number.POSITIVE_INFINITY : words.length);

describe.each(RELEASES)("since $version", ({ read }) => {
  it("every command keeps its arguments and its flags", () => {
    const commands = readCommands(current, scratch(), { inherit: true });
    const lost = Object.entries(read("commands.json")).flatMap(([name, released]) => {
      const now = commands[name];
      if (!now) return [name];
      const flags = now.flags.flatMap(spellings);
      const gone = released.flags.flatMap(spellings).filter((flag) => !flags.includes(flag));
      if (fewest(now.arguments) > fewest(released.arguments) || most(now.arguments) < most(released.arguments))
        gone.push(released.arguments.join(" "));
      return gone.map((what) => `${name} ${what}`);
    });
    expect(lost).toEqual([]);
  });
});
