// How the built library reaches the packages that it does not include.
import { fileURLToPath } from "node:url";
import type { Rolldown } from "tsdown";

/** The index of rxjs, which does nothing but export each name from the module that defines it. */
export const RXJS_INDEX = fileURLToPath(new URL("../../node_modules/rxjs/dist/esm/index.js", import.meta.url));

/**
 * Takes each name from the rxjs module that defines it, which loads 20 files in place of 220. They are the files that
 * an app's own `import "rxjs"` loads, so the classes are the same.
 */
export const rxjsModules: Rolldown.Plugin = {
  name: "rxjs-modules",
  resolveId: {
    order: "pre",
    filter: { id: /^rxjs$|^\.\/internal\// },
    handler(source, importer) {
      if (importer === RXJS_INDEX) return { id: `rxjs${source.slice(1)}`, external: true, moduleSideEffects: false };
      return source === "rxjs" && !/\.d\.[cm]?ts$/.test(`${importer}`) ? RXJS_INDEX : null;
    },
  },
};

/**
 * Loads the peer `$1`. A bundler forgives a missing package only where its `require` stands directly in a `try`. ncc
 * leaves such a call to a `require` that its ES-module bundles lack, and that failure is given the usual code.
 */
const REQUIRE_PEER = `(() => {
  try {
    return require($1);
  } catch (error) {
    throw error?.message === "require is not defined" ? Object.assign(error, { code: "MODULE_NOT_FOUND" }) : error;
  }
})()`;

/** Builds each `await import(PEER)` in a form that a bundle can do without. */
export function requirePeers(peers: string[]): Rolldown.Plugin {
  const imported = new RegExp(`await import\\(("(?:${peers.join("|")})")\\)`, "g");
  return {
    name: "require-peers",
    transform: { filter: { code: /await import\(/ }, handler: (code) => code.replace(imported, REQUIRE_PEER) },
  };
}

/** Reaches ssh2 through the manifest's `imports`, which give all but Node's own loader a copy with no addon. */
export const switchableSsh2: Rolldown.Plugin = {
  name: "switchable-ssh2",
  resolveId: { order: "pre", filter: { id: /^ssh2$/ }, handler: () => ({ id: "#ssh2", external: true }) },
};

/**
 * Leaves out ssh2's two addons, on which esbuild and webpack fail. ssh2 expects that they may not have been compiled,
 * and then uses `node:crypto`.
 */
export const withoutAddons: Rolldown.Plugin = {
  name: "without-addons",
  resolveId: { order: "pre", filter: { id: /\.node$|^cpu-features$/ }, handler: () => "\0addon.cjs" },
  load: (id) => (id === "\0addon.cjs" ? 'throw new Error("this copy of ssh2 has no addons");' : null),
};

const PATH_SHIM = fileURLToPath(new URL("path-shim.cjs", import.meta.url));

/** Gives the project's own code a `node:path` that keeps the bytes of a name on Bun too. */
export const pathShim: Rolldown.Plugin = {
  name: "path-shim",
  resolveId: {
    order: "pre",
    filter: { id: /^node:path$/ },
    handler: (_source, importer) => (/(?<!\.d)\.ts$/.test(`${importer}`) ? PATH_SHIM : null),
  },
};
