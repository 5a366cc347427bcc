import type { Rolldown } from "tsdown";

/** vitest refuses `require`, so the ES module imports it for the test kit. The fault layer is of use without it. */
const LEND_VITEST = `import { useVitest } from "./testkit-runner.cjs";
try {
  useVitest(await import("vitest"));
} catch {}
`;

/** Gives each of these CommonJS entries an ES module, and types, that export the very same things. */
export function esEntries(names: string[]): Rolldown.Plugin {
  return {
    name: "es-entries",
    generateBundle(_options, bundle) {
      const emit = (fileName: string, source: string): string => this.emitFile({ type: "asset", fileName, source });
      for (const name of names) {
        const chunk = bundle[`${name}.cjs`];
        // The declarations are built in a pass of their own.
        if (chunk?.type !== "chunk") continue;
        // By name, since `export *` would add `__esModule` and `module.exports`.
        const exports = `export { ${chunk.exports.join(", ")} } from "./${name}.cjs";\n`;
        emit(`${name}.js`, name === "testkit" ? exports + LEND_VITEST : exports);
        emit(`${name}.d.ts`, `export * from "./${name}.cjs";\n`);
      }
    },
  };
}
