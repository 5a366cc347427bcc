import { expect, it } from "vitest";
import { REPOSITORY, urlop } from "../../../test/support/command.ts";
import { scratch, writeTree } from "../../../test/support/trees.ts";

const plugin = (text) => `
import { UrlError } from "${REPOSITORY}dist/index.js";
export default (registry) => registry.register("say", ({ settings }) => ({
  async *operationGet({ path }) {
    if (path !== "/it") throw new UrlError("NotFound", "nothing to say");
    yield Buffer.from("${text}".repeat(settings["say.times"] ?? 1));
  },
}), { settings: { "say.times": "count" } });`;

const installed = (folder, text) => ({
  [`${folder}node_modules/urlop-say/package.json`]: '{ "type": "module", "exports": { "import": "./main.js" } }',
  [`${folder}node_modules/urlop-say/main.js`]: plugin(text),
});

it("loads a path or an installed package, with its settings and its errors' exit codes", async () => {
  const cwd = writeTree(scratch(), { "say.mjs": plugin("file"), ...installed("", "package") });
  expect((await urlop(["--plugin", "./say.mjs", "-o", "say.times=2", "cat", "say:/it"], { cwd })).stdout).toBe(
    "filefile",
  );
  expect((await urlop(["cat", "say:/it", "--plugin", "urlop-say"], { cwd })).stdout).toBe("package");
  expect((await urlop(["--plugin", "say.mjs", "cat", "say:/other"], { cwd })).code).toBe(3);
  expect((await urlop(["--plugin", "say.mjs", "protocols"], { cwd })).stdout).toMatch(/^say: +get$/m);
});

it("looks for the config file's plugins from that file, and never in the working directory", async () => {
  const cwd = writeTree(scratch(), {
    "say.mjs": plugin("cwd"),
    "urlop.toml": 'plugins = ["./say.mjs"]',
    ...installed("", "cwd"),
  });
  const run = (files) => urlop(["cat", "say:/it"], { cwd, env: { HOME: writeTree(scratch(), files) } });
  expect((await run({})).code).toBe(2);
  expect(await run({ ".config/urlop/config.toml": 'plugins = ["urlop-say"]' })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("no such package"),
  });
  expect(
    (
      await run({
        ".config/urlop/config.toml": 'plugins = ["./say.mjs"]\n[schemes.say]\nsay.times = 2',
        ".config/urlop/say.mjs": plugin("own"),
      })
    ).stdout,
  ).toBe("ownown");
});

it.each([
  ["is missing", undefined, /Cannot find/],
  ["is not JavaScript", "export default (", /SyntaxError/],
  ["exports no function", "export const x = 1", /default export must be a function/],
  ["throws", 'export default () => { throw new Error("no licence") }', /no licence/],
  ["registers a bad scheme", 'export default (registry) => registry.register("a b", () => ({}))', /not a scheme/],
])("gives one clear line for a plugin that %s", async (_, source, reason) => {
  const { code, stderr } = await urlop(["--plugin", "./bad.mjs", "protocols"], {
    cwd: writeTree(scratch(), source ? { "bad.mjs": source } : {}),
  });
  expect([code, stderr, stderr]).toEqual([
    2,
    expect.stringMatching(/^urlop: cannot load the plugin .\/bad.mjs: [^\n]*\n$/),
    expect.stringMatching(reason),
  ]);
});
