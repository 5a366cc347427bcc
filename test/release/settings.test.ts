import { describe, expect, it } from "vitest";
import { resolveSetting } from "../../scripts/release/settings.ts";
import { urlop } from "../support/command.ts";
import { current, RELEASES } from "./releases.ts";

describe.each(RELEASES)("since $version", ({ read }) => {
  const settings = Object.entries(read("settings.json"));
  const samples = settings.flatMap(([name, values]) =>
    Object.entries(values).map(([text, value]) => ({ name, text, value })),
  );

  it("every setting reaches a protocol with the same value", async () => {
    const now = samples.map(async ({ name, text }) => ({
      name,
      text,
      value: await resolveSetting(current, name, text),
    }));
    expect(await Promise.all(now)).toEqual(samples);
  });

  it("the command takes every setting", async () => {
    const words = samples.flatMap(({ name, text }) => ["-o", `${name}=${text}`]);
    expect(await urlop([...words, "protocols"])).toMatchObject({ code: 0, stderr: "" });
  });

  it("a setting that only code can give is still known", () => {
    const { defaultRegistry } = current.load("urlop");
    for (const [name] of settings.filter(([, values]) => Object.keys(values).length === 0))
      expect(() => defaultRegistry.createChild({ settings: { [name]: null } })).not.toThrow();
  });
});
