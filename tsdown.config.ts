import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { defineConfig } from "tsdown";
import { keepBytecode } from "./scripts/keep-bytecode.ts";

const shared = {
  format: "esm",
  platform: "node",
  target: "node20",
  fixedExtension: false,
  logLevel: "warn",
  checks: { pluginTimings: false },
} as const;

// As CommonJS the command starts sooner, and can be loaded from bytecode.
const command = {
  ...shared,
  format: "cjs",
  outDir: "dist/cli",
  dts: false,
  outExtensions: () => ({ js: ".js" }),
} as const;

export default defineConfig([
  {
    ...shared,
    entry: {
      index: "packages/builtins/src/index.ts",
      ftp: "packages/builtins/src/ftp.ts",
      net: "packages/net/src/index.ts",
      plugin: "packages/plugin/src/index.ts",
      queue: "entries/queue.ts",
      testkit: "entries/testkit.ts",
      "sftp-stub": "packages/sftp-stub/src/index.ts",
    },
    dts: true,
    deps: { onlyBundle: [] },
  },
  { ...command, entry: { urlop: "packages/cli/src/launch.ts" } },
  {
    ...command,
    entry: { main: "packages/cli/src/main.ts" },
    outputOptions: { dynamicImportInCjs: false },
    onSuccess() {
      writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
      keepBytecode("dist/cli");
    },
    // What every run loads is bundled, which more than halves the command's start-up time.
    deps: {
      alwaysBundle: [
        /^(rxjs|tsyringe|tslib|reflect-metadata|htmlparser2|entities|dom(handler|utils|elementtype|-serializer)|mrmime|fastest-levenshtein|valibot|async-mutex)(\/|$)/,
      ],
      onlyBundle: false,
    },
    // For Node, rxjs and tsyringe point to CommonJS, from which nothing unused can be left out.
    alias: { rxjs: fileURLToPath(new URL("node_modules/rxjs/dist/esm/index.js", import.meta.url)) },
    inputOptions: { resolve: { conditionNames: ["module", "import", "default"], mainFields: ["module", "main"] } },
  },
]);
