import {
  type AccessOptions,
  type Callee,
  checkSettingSection,
  defaultRegistry,
  type OptionNames,
  type Settings,
  settingNames,
  settingsIn,
  suggestOptionOrSetting,
  UrlError,
  warnOfOption,
} from "@urlop/core";
import type { Mode } from "./decide/policy.ts";
import type { CheckOptions, CopyOptions, SyncOptions, TransferOptions } from "./options.ts";

type NamesIn<Options> = OptionNames<Omit<Options, keyof Settings>>;

const CHECK: NamesIn<CheckOptions> = {
  registry: true,
  signal: true,
  filters: true,
  followLinks: true,
  checksum: true,
  sizeOnly: true,
  timeWindow: true,
};
const WRITING: NamesIn<TransferOptions> = {
  ...CHECK,
  dryRun: true,
  noClobber: true,
  update: true,
  inPlace: true,
  preserve: true,
  parents: true,
  growing: true,
};
const COPY: NamesIn<CopyOptions> = { ...WRITING, recursive: true, files: true };
const SYNC: NamesIn<SyncOptions> = { ...WRITING, delete: true, maxDelete: true, force: true };

const BY_MODE: Record<Mode, object> = { copy: COPY, move: COPY, sync: SYNC, check: CHECK };
const ALL = Object.keys({ ...COPY, ...SYNC });

/** Throws `Parse` for an option that no transfer has. A warning would not do: ignoring a misspelt `dryRun` costs data. */
export function checkOptions(options: SyncOptions): void {
  const known = new Set([...ALL, ...Object.keys(settingsIn(options))]);
  const [unknown] = Object.entries(options).find(([key, value]) => !known.has(key) && value !== undefined) ?? [];
  if (unknown !== undefined) {
    const advice = suggestOptionOrSetting(unknown, ALL, settingNames(options.registry ?? defaultRegistry));
    throw new UrlError("Parse", `unknown option ${unknown}; ${advice}`);
  }
  for (const name of ["maxDelete", "timeWindow"] as const) {
    const value = options[name];
    if (value !== undefined && !(typeof value === "number" && value >= 0))
      throw new UrlError("Parse", `${name} must be a number, 0 or more`);
  }
}

/** Warns of what {@link checkOptions} lets through to no effect: another mode's option, or a setting in an unknown section. */
export function warnOfUnusedOptions(
  callee: Callee,
  mode: Mode,
  options: AccessOptions,
  registries: readonly AccessOptions["registry"][],
): void {
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined || Object.hasOwn(BY_MODE[mode], key)) continue;
    if (key.includes(".")) checkSettingSection(callee, mode, key, registries);
    const modes = Object.entries(BY_MODE).flatMap(([name, known]) => (Object.hasOwn(known, key) ? [name] : []));
    if (modes.length > 0) warnOfOption(callee, mode, key, () => `it is an option of ${modes.join(", ")}`);
  }
}
