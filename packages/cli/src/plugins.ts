import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { ProtocolRegistry } from "@urlop/builtins";
import { UsageError } from "./exit.ts";

/** Matches a plugin that is given as a path. Anything else is the name of a package. */
const PATH = /^\.{1,2}[/\\]|^[/\\]|^[a-z]:[/\\]|^[^@].*\.[cm]?[jt]s$/i;

/** Does what `import()` does. */
export type Importer = (url: string) => Promise<{ default?: { default?: unknown } }>;

let importModule: Importer;

/** Sets how plugins are imported. */
export function useImporter(importer: Importer): void {
  importModule = importer;
}

/** Resolves a plugin. A path is relative to `folder`. A package is looked for there, and then beside urlop. */
async function locate(name: string, folder: string): Promise<string> {
  if (PATH.test(name)) return pathToFileURL(resolve(folder, name)).href;
  if (name.includes(":")) throw new Error("it must be a path or the name of an installed package");
  const { resolve: resolveFrom } = await import("import-meta-resolve");
  for (const parent of [pathToFileURL(join(resolve(folder), "index.js")).href, import.meta.url]) {
    try {
      return resolveFrom(name, parent);
    } catch (error) {
      if (Object(error).code !== "ERR_MODULE_NOT_FOUND") throw error;
    }
  }
  throw new Error(`no such package is installed in ${resolve(folder)} or beside urlop; a path starts with ./`);
}

/** Loads a plugin, and lets it register its protocols. One from the config file `namedIn` is resolved from there. */
export async function loadPlugin(name: string, registry: ProtocolRegistry, namedIn?: string): Promise<void> {
  try {
    const before = `${registry.schemes()}`;
    const loaded = await importModule(await locate(name, namedIn === undefined ? "." : dirname(namedIn)));
    const register = loaded.default?.default ?? loaded.default;
    if (typeof register === "function") await register(registry);
    else if (`${registry.schemes()}` === before)
      throw new Error("its default export must be a function: (registry) => registry.register(scheme, factory)");
  } catch (error) {
    const reason =
      error instanceof Error
        ? `${error.name === "Error" || error.name === "UrlError" ? "" : `${error.name}: `}${error.message}`
        : String(error);
    throw new UsageError(`cannot load the plugin ${name}: ${reason.replace(/ imported from \S*dist[/\\]cli.*/s, "")}`);
  }
}
