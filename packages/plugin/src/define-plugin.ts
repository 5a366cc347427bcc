import {
  isSettingKind,
  NETWORK_SETTINGS,
  type NestedContext,
  type NetworkProtocol,
  type ProtocolContext,
  type ProtocolFactory,
  type ProtocolRegistry,
  REQUEST_METHODS,
  type ResolvedSettings,
  type SettingKind,
  UrlError,
} from "@urlop/core";
import { type LazyProtocol, lazyFactory } from "./lazy.ts";

/** A plugin's own settings, each named `section.name`, with their kinds. */
type Kinds = { readonly [name: `${string}.${string}`]: SettingKind };

/** The type that a factory gets for a setting of this kind. A size is in bytes, and a duration in milliseconds. */
type SettingValue<Kind> = Kind extends readonly (infer Word)[]
  ? Word
  : Kind extends "boolean"
    ? boolean
    : Kind extends "string"
      ? string
      : Kind extends "count" | "size" | "duration"
        ? number
        : unknown;

/** What a plugin's factory is given: a {@link ProtocolContext} in which the plugin's own settings have their types. */
export interface PluginContext<Declared = Kinds> extends ProtocolContext {
  settings: ResolvedSettings & { readonly [Name in keyof Declared]?: SettingValue<Declared[Name]> };
}

/** What {@link definePlugin} takes. It has either `create` or `lazy`. */
export interface PluginDefinition<Declared, Context extends ProtocolContext> {
  /** The schemes that it serves, without colons. `context.url.protocol` says which one an instance is for. */
  schemes: readonly string[];
  /** Its own settings, such as `{ "note.limit": "size" }`. They are checked, and converted from text. */
  settings?: Declared;
  /** In its URLs `?` starts a query and `#` a fragment, as on the web. Its requests then have a `link`. */
  webUrls?: boolean;
  /** Makes one instance. It must do no I/O, since it is also called just to see which methods there are. */
  create?(context: Context): NetworkProtocol;
  /** In place of `create`, for a protocol whose code is slow to load. */
  lazy?: LazyProtocol<Context>;
}

/** Adds a plugin's schemes to a registry, and returns that registry. It is what the command's `--plugin` takes. */
export type Plugin = (registry: ProtocolRegistry) => ProtocolRegistry;

/** Makes a plugin of a protocol. With `nested`, its URLs have the form `scheme:INNER!/path`. */
export function definePlugin<const Declared extends Kinds = Record<never, never>, Nested extends boolean = false>(
  definition: PluginDefinition<
    Declared,
    Nested extends true ? PluginContext<Declared> & NestedContext : PluginContext<Declared>
  > & {
    /** Its URLs hold another URL, as in `scheme:INNER!/path`. The context then has `inner` and `open`. */
    nested?: Nested;
  },
): Plugin {
  const { schemes, settings, webUrls, nested, create, lazy } = definition;
  if (!Array.isArray(schemes) || schemes.length === 0) throw invalid('needs schemes, as in schemes: ["note"]');
  if ((typeof create === "function") === (typeof lazy?.load === "function" && Array.isArray(lazy.methods)))
    throw invalid("needs either a create function, or lazy with methods and load");
  const unknown = lazy?.methods.find((method) => !REQUEST_METHODS.includes(method));
  if (unknown !== undefined) throw invalid(`knows no method ${unknown}; they are ${REQUEST_METHODS.join(", ")}`);
  for (const [name, kind] of Object.entries(settings ?? {})) {
    if (!/^[^.]+\../.test(name)) throw invalid(`needs a section in each setting's name, as in ${schemes[0]}.${name}`);
    if (!isSettingKind(kind))
      throw invalid(`needs a kind for ${name}: string, boolean, count, size, duration, any, or an array of words`);
  }
  const factory = (create ?? lazyFactory(lazy as NonNullable<typeof lazy>)) as ProtocolFactory;
  const options = { settings: { ...NETWORK_SETTINGS, ...settings }, webUrls, nested };
  return (registry) => {
    for (const scheme of schemes) registry.register(scheme, factory, options);
    return registry;
  };
}

function invalid(problem: string): UrlError {
  return new UrlError("Parse", `definePlugin ${problem}`);
}
