import { writeFileSync } from "node:fs";
import { defineConfig, type UserConfig } from "tsdown";
import manifest from "./package.json" with { type: "json" };
import {
  pathShim,
  RXJS_INDEX,
  requirePeers,
  rxjsModules,
  switchableSsh2,
  withoutAddons,
} from "./scripts/build/dependencies.ts";
import { esEntries } from "./scripts/build/es-entries.ts";
import { keepBytecode } from "./scripts/build/keep-bytecode.ts";
import { licences } from "./scripts/build/licences.ts";
import { PRELUDE } from "./scripts/build/prelude.ts";

const ENTRIES = {
  index: "packages/builtins/src/index.ts",
  ftp: "packages/builtins/src/ftp.ts",
  net: "packages/net/src/index.ts",
  plugin: "packages/plugin/src/index.ts",
  queue: "entries/queue.ts",
  testkit: "entries/testkit.ts",
  "sftp-stub": "packages/sftp-stub/src/index.ts",
};

const notices = licences("dist/THIRD-PARTY-LICENSES.txt");

// Whatever is no dependency or peer in package.json is bundled.
const shared = {
  format: "cjs",
  platform: "node",
  target: "node20",
  dts: false,
  logLevel: "warn",
  checks: { pluginTimings: false, legacyCjs: false },
  deps: { onlyBundle: false },
  plugins: [notices],
  // Jest's CommonJS mode has no import(), and nor has code that is loaded from bytecode.
  outputOptions: { dynamicImportInCjs: false, strict: true },
  // For Node, most libraries point to CommonJS, from which nothing unused can be left out.
  inputOptions: { resolve: { conditionNames: ["module", "import", "default"], mainFields: ["module", "main"] } },
} satisfies UserConfig;

const command = { ...shared, outDir: "dist/cli", outExtensions: () => ({ js: ".js" }) };

export default defineConfig([
  {
    ...shared,
    entry: { ...ENTRIES, "testkit-runner": "packages/testkit/src/runner.ts" },
    dts: true,
    outputOptions: {
      ...shared.outputOptions,
      intro: ({ isEntry, fileName }) => (isEntry && fileName.endsWith(".cjs") ? PRELUDE : ""),
    },
    plugins: [
      pathShim,
      rxjsModules,
      requirePeers(Object.keys(manifest.peerDependencies)),
      switchableSsh2,
      esEntries(Object.keys(ENTRIES)),
      notices,
    ],
  },
  {
    ...shared,
    entry: { "ssh2-portable": "entries/ssh2-portable.cjs" },
    deps: { ...shared.deps, alwaysBundle: ["ssh2"] },
    // An ES-module bundle has no __dirname. ssh2 needs it only to find its helper for PuTTY's agent.
    define: { __dirname: '"."' },
    plugins: [withoutAddons, notices],
  },
  { ...command, entry: { urlop: "packages/cli/src/launch.ts" }, outputOptions: {} },
  {
    ...command,
    entry: { main: "packages/cli/src/main.ts" },
    plugins: [pathShim, notices],
    onSuccess() {
      writeFileSync("dist/cli/package.json", '{ "type": "commonjs" }\n');
      keepBytecode("dist/cli");
    },
    // What every run loads is bundled, which more than halves the command's start-up time.
    deps: { ...shared.deps, alwaysBundle: [/^(rxjs|tsyringe|reflect-metadata)(\/|$)/] },
    alias: { rxjs: RXJS_INDEX },
  },
]);
