// This file imports no protocol code, so that registering the plugin does not load any.
import { definePlugin, type Plugin, type PluginContext, type ProtocolTraits } from "urlop/plugin";

const SETTINGS = { "file.blocking": "boolean" } as const;

/** The protocol context, with the `file.*` settings typed. */
export type FileContext = PluginContext<typeof SETTINGS>;

const METHODS = [
  "operationListChildren",
  "operationGet",
  "operationPut",
  "operationStat",
  "operationMkDir",
  "operationRemove",
  "operationRename",
  "operationSetAttributes",
  "operationSymlink",
  "operationRealPath",
] as const;

const TRAITS: ProtocolTraits = {
  local: true,
  putOptions: ["append", "exclusive"],
  rangedReads: true,
  resumableWrites: true,
  borrowsChunks: true,
  concurrency: Number.POSITIVE_INFINITY,
};

/** The plugin for `file:`. */
export const filePlugin = definePlugin({
  schemes: ["file"],
  settings: SETTINGS,
  lazy: {
    methods: [...METHODS, "operationOffer", "operationAccept"],
    // Windows gives a copy its full size before its bytes, so a crash during one could not be resumed.
    traits: () => ({
      ...TRAITS,
      scatteredWrites: true,
      directCopy: process.platform === "win32" ? undefined : "kernel",
    }),
    load: async () => (await import("./file.ts")).fileProtocol,
  },
});

/** The plugin for `mem:`. */
export const memPlugin = definePlugin({
  schemes: ["mem"],
  lazy: {
    methods: METHODS,
    traits: { ...TRAITS, immediate: true },
    load: async () => (await import("./mem.ts")).loadMemProtocol(),
  },
});

/** A plugin for `memory:` with a new volume. It stands in for a server, so it is not `local`. */
export function standInPlugin(): Plugin {
  const owner = {};
  return definePlugin({
    schemes: ["memory"],
    lazy: {
      methods: METHODS,
      traits: { ...TRAITS, local: false, immediate: true },
      load: async () => (await import("./mem.ts")).loadStandIn(owner),
    },
  });
}
