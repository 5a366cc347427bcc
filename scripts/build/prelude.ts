/** In an ES-module bundle, esbuild sends each `require` of a built-in module to the global `require`, and throws where there is none. */
const ENSURE_REQUIRE = `try {
  require("node:path");
} catch {
  globalThis.require ??= process.getBuiltinModule("node:module").createRequire(process.argv[1] ?? process.execPath);
}`;

/** Before version 24, Node adds these two to its main realm only, and Jest 29 does not copy them into a test's. */
const ENSURE_DISPOSE = `Symbol.dispose ??= Symbol.for("nodejs.dispose");
Symbol.asyncDispose ??= Symbol.for("nodejs.asyncDispose");`;

/** Stands at the top of each entry, and supplies what a toolchain has left out. Anywhere else it does nothing. */
export const PRELUDE = `${ENSURE_REQUIRE}\n${ENSURE_DISPOSE}`;
