// An option that is not known is ignored, with a process warning. Known options cost one property look-up each.

import type { AccessOptions, Endpoint } from "../endpoint/endpoint.ts";
import { defaultRegistry } from "../registry/default-registry.ts";
import { COMMON_SETTINGS } from "../settings/cascade.ts";
import { CONSTRUCTOR_OPTIONS } from "./option-names.ts";
import { settingMeantBy, settingNames, suggestOption, suggestOptionOrSetting } from "./suggestions.ts";

/** After this many different warnings there are no more, so that keys made from data cannot fill the memory or the log. */
const MAX_WARNINGS = 1000;
const MAX_KEY_LENGTH = 80;

/** The public function or class that was called. The stack frame that called it is the call site. */
export type Callee = { name: string } & (((...rest: never[]) => unknown) | (new (...rest: never[]) => unknown));

const warned = new Set<string>();

function callSiteOf(callee: Callee): string {
  const { stackTraceLimit } = Error;
  const holder: { stack?: unknown } = {};
  // Reflect.set does not throw where the intrinsics are frozen.
  Reflect.set(Error, "stackTraceLimit", 1);
  Error.captureStackTrace(holder, callee);
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  return `${holder.stack}`.split("\n")[1]?.trim() ?? "";
}

function warnOnce(callee: Callee, problem: string, advice: () => string): void {
  if (warned.size >= MAX_WARNINGS) return;
  const site = callSiteOf(callee);
  const id = `${problem} ${site}`;
  if (warned.has(id)) return;
  warned.add(id);
  process.emitWarning(`${problem}; ${advice()}`, {
    type: "UrlopOptionWarning",
    code: "URLOP_UNKNOWN_OPTION",
    detail: site || undefined,
    ctor: callee,
  });
}

/** Warns that the function `name` ignores `key`, once for each call site. The value is never shown: it may be a secret. */
export function warnOfOption(callee: Callee, name: string, key: string, advice: (key: string) => string): void {
  const shortened = key.slice(0, MAX_KEY_LENGTH);
  warnOnce(callee, `${name} ignores the unknown option ${JSON.stringify(shortened)}`, () => advice(shortened));
}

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
