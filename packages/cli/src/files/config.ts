import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import type { Configuration, ProtocolRegistry, Settings } from "@urlop/builtins";
import { nearest } from "@urlop/builtins/internal";
import { loadPlugin } from "../plugins.ts";
import { readNamedSetting } from "../settings.ts";
import { errorAt, readText } from "./read.ts";

type Table = Record<string, unknown>;

/** Where the config file is looked for on each system. */
export function configPath(
  platform: NodeJS.Platform = process.platform,
  env: NodeJS.ProcessEnv = process.env,
  home: string = homedir(),
): string {
  const usual =
    platform === "win32"
      ? (env.APPDATA ?? join(home, "AppData", "Roaming"))
      : platform === "darwin"
        ? join(home, "Library", "Application Support")
        : join(home, ".config");
  return join(env.XDG_CONFIG_HOME || usual, "urlop", "config.toml");
}

/** Reads the file that was named, or else the usual one if it is there. */
export async function loadConfig(named: string | undefined, registry: ProtocolRegistry): Promise<Configuration> {
  const path = named ?? configPath();
  const text = await readText(path, "the config file", named === undefined);
  return text === undefined ? {} : parseConfig(text, path, registry);
}

const inHome = (path: string): string => path.replace(/^~(?=[/\\])/, () => homedir());

const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);

/** Parses the config file, loads its plugins, and returns its checked settings. An error names its line. */
export async function parseConfig(text: string, path: string, registry: ProtocolRegistry): Promise<Configuration> {
  const lines = text.split("\n");
  const errorAtKey = (key: string, problem: string): Error => {
    const at = lines.findIndex(
      (line) => !/^\s*#/.test(line) && (line.split("=")[0] ?? "").split(/[\s."'[\]]+/).includes(key),
    );
    return errorAt(path, at + 1, problem);
  };
  const undecoded = lines.findIndex((line) => /^[^#]*\p{Cs}/u.test(line));
  if (undecoded >= 0) throw errorAt(path, undecoded + 1, "this is not UTF-8; save the file as UTF-8");

  const settingsOf = (table: Table, section = "", hint = ""): Settings => {
    const entries = Object.entries(table).flatMap(([key, value]): [string, unknown][] => {
      if (isTable(value)) return Object.entries(settingsOf(value, `${section}${key}.`, hint));
      try {
        const [name, read] = readNamedSetting(section + key, typeof value === "number" ? `${value}` : value, registry);
        return [[name, name.endsWith("File") && read ? resolve(dirname(path), inHome(`${read}`)) : read]];
      } catch (error) {
        throw errorAtKey(key, (error as Error).message + (section ? hint : ""));
      }
    });
    return Object.fromEntries(entries);
  };
  const tablesOf = (name: string, tables: unknown, hint?: string): Record<string, Settings> => {
    if (!isTable(tables) || !Object.values(tables).every(isTable))
      throw errorAtKey(name, `${name} must hold tables, as in [${name}."NAME"]`);
    return Object.fromEntries(
      Object.entries(tables).map(([key, table]) => [
        key,
        settingsOf(table as Table, "", key.includes(".") ? "" : hint),
      ]),
    );
  };

  const { plugins = [], schemes = {}, hosts = {}, ...top } = await parseToml(text, path);
  if (!Array.isArray(plugins) || plugins.some((name) => typeof name !== "string"))
    throw errorAtKey("plugins", 'plugins must be a list, as in plugins = ["./mine.js"]');
  // Load the plugins first, since the rest of the file may use their schemes and settings.
  for (const name of plugins) await loadPlugin(inHome(name), registry, path);
  const misspelt = Object.keys(top).find((key) => /^(host|scheme|plugin)$/i.test(key));
  if (misspelt)
    throw errorAtKey(
      misspelt,
      `unknown key ${misspelt}; did you mean ${nearest(misspelt, ["hosts", "schemes", "plugins"])}?`,
    );
  const byScheme = tablesOf("schemes", schemes);
  const unknownScheme = Object.keys(byScheme).find((scheme) => !registry.has(scheme));
  if (unknownScheme)
    throw errorAtKey(
      unknownScheme,
      `unknown scheme ${unknownScheme}; did you mean ${nearest(unknownScheme, registry.schemes())}?`,
    );
  return {
    ...settingsOf(top),
    schemes: byScheme,
    hosts: tablesOf("hosts", hosts, ' A host with dots goes in quotes: [hosts."example.org"]'),
  };
}

async function parseToml(text: string, path: string): Promise<Table> {
  const { parse, TomlError } = await import("smol-toml");
  try {
    return parse(text);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    // The rest of the message quotes the file, which may hold a proxy's password.
    const [problem = ""] = error.message.replace(/^Invalid TOML document: /, "").split("\n");
    const line = text.split("\n")[error.line - 1] ?? "";
    const hint = /[“”‘’„]/.test(line)
      ? "; use straight quotes, not curly ones"
      : /\u00a0/.test(line)
        ? "; the line holds a no-break space"
        : /"[^"]*\\/.test(line)
          ? "; a path with backslashes goes in 'single quotes'"
          : /=\s*[^\s"'[{]/.test(line)
            ? '; text goes in "quotes"'
            : "";
    throw errorAt(path, error.line, `not valid TOML: ${problem}${hint}`);
  }
}
