import { fileURLToPath } from "node:url";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

function project(
  name: string,
  include: string[],
  timeout: number,
  more: TestProjectInlineConfiguration["test"] = {},
): TestProjectInlineConfiguration {
  return { extends: true, test: { name, include, testTimeout: timeout, hookTimeout: timeout, ...more } };
}

const UNIT = ["packages/*/src/**/*.test.ts", "test/*.test.ts", "test/release/*.test.ts"];
const FAKE_CLOCK = [
  "packages/core/src/{rate/limiter,operation/operation}.test.ts",
  "packages/sftp-stub/src/{start,sftp/channel}.test.ts",
];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^urlop$/, replacement: here("packages/builtins/src/index.ts") },
      { find: /^(urlop|@urlop)\/(sftp-stub|builtins|plugin|net)$/, replacement: here("packages/$2/src/index.ts") },
      { find: /^@urlop\/(testkit|queue)$/, replacement: here("packages/$1/src/index.ts") },
      { find: /^urlop\/(testkit|queue)$/, replacement: here("entries/$1.ts") },
      { find: /^urlop\/(\w+)$/, replacement: here("packages/builtins/src/$1.ts") },
    ],
  },
  test: {
    // The tests mostly wait on sockets, so it pays to run more files at once than there are cores.
    maxWorkers: 4,
    // Loading the framework anew for each file would add a third to the time.
    isolate: false,
    // The tests of past releases import the build, which Node must load as it does for a user.
    server: { deps: { external: [/\/dist\/[^/]+\.c?js$/] } },
    setupFiles: ["test/support/seed.ts", "test/support/lend-vitest.ts"],
    projects: [
      project("unit", UNIT, 30_000, { exclude: FAKE_CLOCK }),
      // A fake clock would also catch the timers of what an earlier file has left running.
      project("clock", FAKE_CLOCK, 30_000, { isolate: true }),
      project("interop", ["test/interop/*.test.ts"], 120_000, { globalSetup: "test/interop/install.ts" }),
      project("package", ["test/package/*.test.ts"], 600_000),
      project("toolchains", ["test/toolchains/*.test.ts"], 300_000, { globalSetup: "test/toolchains/install.ts" }),
    ],
  },
});
