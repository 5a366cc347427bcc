import { settingError } from "../error.ts";
import { nearest } from "../nearest.ts";
import type { Origin } from "../url/location.ts";
import { checkFileName, readSetting, type SettingKind } from "./kinds.ts";
import type { Configuration, ResolvedSettings, Settings } from "./settings.ts";

/** The settings that the registered protocols have declared. */
export type SettingKinds = Readonly<Record<string, SettingKind>>;

/** The settings that are not any one protocol's. */
export const COMMON_SETTINGS: SettingKinds = {
  connections: "count",
  ranges: "count",
  timeout: "duration",
  retryFor: "duration",
  idleTime: "duration",
  getLimit: "size",
  spoolLimit: "size",
  checkSize: "boolean",
  cacheTime: "duration",
  proxy: "string",
  noProxy: "string",
  limitRate: "size",
  limitHostRate: "size",
  limitTransferRate: "size",
  rateLimiter: "any",
};

const DEFAULTS = {
  connections: 8,
  ranges: 4,
  timeout: 30_000,
  idleTime: 10_000,
  getLimit: 256 * 2 ** 20,
  checkSize: true,
  cacheTime: 0,
};

/** Picks the settings out of an options object that holds other things too. */
export function settingsIn(options: object): Settings {
  return Object.fromEntries(
    Object.entries(options).filter(([key]) => Object.hasOwn(COMMON_SETTINGS, key) || key.includes(".")),
  );
}

/** Checks and converts one table. Keys of a section that no protocol declares pass as they are. */
export function readSettings(table: Settings, declared: SettingKinds): Partial<ResolvedSettings> {
  const kinds = new Map(Object.entries({ ...declared, ...COMMON_SETTINGS }));
  const entries = Object.entries(table).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([key, value]) => {
      const kind = kinds.get(key);
      if (kind) return [key, readSetting(key, kind, value)];
      checkFileName(key, value);
      const siblings = [...kinds.keys()].filter((known) => sectionOf(known) === sectionOf(key));
      if (siblings.length === 0) return [key, value];
      const advice = `did you mean ${nearest(key, siblings)}? The known ones are ${siblings.join(", ")}`;
      throw settingError(`unknown setting ${key}; ${advice}`);
    }),
  );
}

/** Later wins: the defaults; each configuration's top level, scheme table and host table; then `overrides`. */
export function cascade(
  { scheme, host, port }: Origin,
  configurations: readonly Configuration[],
  overrides: Settings,
  declared: SettingKinds,
): ResolvedSettings {
  const tables = configurations.flatMap(({ schemes, hosts, ...top }) => [
    top,
    tableFor(scheme, schemes),
    tableFor(host, hosts),
    tableFor(`${host}:${port}`, hosts),
  ]);
  const merged: typeof DEFAULTS = Object.assign(
    {},
    DEFAULTS,
    ...[...tables, overrides].map((table) => readSettings(table, declared)),
  );
  return Object.freeze({ retryFor: merged.timeout || DEFAULTS.timeout, ...merged });
}

function tableFor(name: string, tables: Record<string, Settings> = {}): Settings {
  return Object.entries(tables).find(([key]) => key.toLowerCase() === name)?.[1] ?? {};
}

function sectionOf(key: string): string {
  return key.slice(0, key.indexOf(".") + 1);
}
