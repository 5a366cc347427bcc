import { describe, expect, it } from "vitest";
import { settingsUnder } from "../../scripts/release/config.ts";
import { scratch } from "../support/trees.ts";
import { current, RELEASES } from "./releases.ts";

describe.each(RELEASES)("a config file for $version", ({ folder, read }) => {
  it("loads its plugin, and gives each scheme and host the same settings", () => {
    const released = read("config.json");
    expect(settingsUnder(current, `${folder}/config`, Object.keys(released), scratch())).toMatchObject(released);
  });
});
