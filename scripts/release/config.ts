import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Built } from "./built.ts";
import { replaced } from "./json.ts";

/** One URL for each table of config/config.toml that applies to the probe's schemes. */
export const CONFIG_URLS = [
  "bare://other/a",
  "probe://other/a",
  "probe://plain/a",
  "probe://old.example.org/a",
  "probe://old.example.org:2121/a",
];

/** Installs a config folder in `home`, and gives the settings that the command then has for each URL. */
export function settingsUnder(built: Built, folder: string, urls: string[], home: string): Record<string, unknown> {
  cpSync(folder, join(home, ".config/urlop"), { recursive: true });
  const lines = built.run(["cat", ...urls], home).split("\n");
  return replaced(Object.fromEntries(urls.map((url, at) => [url, JSON.parse(lines[at] ?? "")])), home, "$ROOT");
}
