// An option that is not known is ignored, with a process warning. Known options cost one property look-up each.

import type { AccessOptions, Endpoint } from "../endpoint/endpoint.ts";
import { type Callee, MAX_KEY_LENGTH, warnOfOption, warnOnce } from "../option-warning.ts";
import { defaultRegistry } from "../registry/default-registry.ts";
import { COMMON_SETTINGS } from "../settings/cascade.ts";
import { CONSTRUCTOR_OPTIONS } from "./option-names.ts";
import { settingMeantBy, settingNames, suggestOption, suggestOptionOrSetting } from "./suggestions.ts";

function keysOf(callee: Callee, name: string, options: unknown, known: object): string[] {
  if (typeof options === "object" || options === undefined) return Object.keys(options ?? {});
  const advice = (): string => `they go in an object, with keys such as ${Object.keys(known).join(", ")}`;
  warnOnce(callee, `${name} ignores options that are a ${typeof options}`, advice);
  return [];
}

/** Warns of each key of a method's `options` that is not among the `known` ones. */
export function checkMethodOptions(
  callee: Callee,
  name: string,
  options: object,
  known: object,
  endpoint: Endpoint,
): void {
  for (const key of keysOf(callee, name, options, known)) {
    if (Object.hasOwn(known, key) || Reflect.get(options, key) === undefined) continue;
    const { registry = defaultRegistry } = endpoint.blueprint.options;
    warnOfOption(callee, name, key, (shown) =>
      suggestOption(shown, Object.keys(known), settingNames(registry, endpoint.location.origin.scheme)),
    );
  }
}

/** Warns of each key of an operator's `options` that is neither `known` nor a setting. `scheme` is that of its URL. */
export function checkConstructorOptions(
  callee: Callee,
  name: string,
  options: AccessOptions,
  scheme: string,
  known: object = CONSTRUCTOR_OPTIONS,
): void {
  const { registry = defaultRegistry } = options;
  for (const key of keysOf(callee, name, options, known)) {
    const isKnown = Object.hasOwn(known, key) || Object.hasOwn(COMMON_SETTINGS, key);
    if (isKnown || Reflect.get(options, key) === undefined) continue;
    if (!key.includes(".")) {
      warnOfOption(callee, name, key, (shown) =>
        suggestOptionOrSetting(shown, Object.keys(known), settingNames(registry, scheme)),
      );
    } else if (registry.has(scheme)) {
      // Otherwise the plugin that declares the setting may be registered before the first operation.
      checkSettingSection(callee, name, key, [registry]);
    }
  }
}

/** Warns of a dotted key whose section none of the registries knows, such as `fpt.mode`. */
export function checkSettingSection(
  callee: Callee,
  name: string,
  key: string,
  registries: readonly AccessOptions["registry"][],
): void {
  const shown = key.slice(0, MAX_KEY_LENGTH);
  const meanings = registries.map((registry = defaultRegistry) => settingMeantBy(shown, registry));
  if (meanings.includes(undefined)) return;
  const problem = `${name} was given the unknown setting ${JSON.stringify(shown)}`;
  warnOnce(callee, problem, () => `did you mean ${meanings[0]}?`);
}
