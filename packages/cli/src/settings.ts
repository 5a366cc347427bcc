import type { Configuration, ProtocolRegistry } from "@urlop/builtins";
import { COMMON_SETTINGS, nearest, readSetting } from "@urlop/builtins/internal";
import { UsageError } from "./exit.ts";

/** Names that people try as settings because a flag has them, and the settings that they mean. */
const FLAG_NAMES: Record<string, string> = { cacert: "tls.caFile" };

/** These settings take a function or an object, which text cannot give. */
const isForCode = (name: string): boolean =>
  ["rateLimiter", "tls.verify", "tls.approve", "ftp.listParser", "http.redirectLogin"].includes(name);

/** A plugin that declares no settings gets those of its own section as text. */
function isUndeclaredPluginSetting(name: string, registry: ProtocolRegistry): boolean {
  const [section = "", rest] = name.split(".");
  const isDeclared = Object.keys(registry.settingKinds()).some((key) => key.startsWith(`${section}.`));
  return Boolean(rest) && registry.has(section) && !isDeclared;
}

/** Whether `-o` takes a setting of exactly this name. */
export function isSettable(name: string, registry: ProtocolRegistry): boolean {
  const isDeclared = Object.hasOwn({ ...COMMON_SETTINGS, ...registry.settingKinds() }, name);
  return isDeclared ? !isForCode(name) : isUndeclaredPluginSetting(name, registry);
}

/** Checks one setting, and returns its canonical name and its value. `limit-rate` is accepted for `limitRate`. */
export function readNamedSetting(given: string, value: unknown, registry: ProtocolRegistry): [string, unknown] {
  const kinds = new Map(Object.entries({ ...COMMON_SETTINGS, ...registry.settingKinds() }));
  const name = given.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
  const kind = kinds.get(name);
  if (kind && !isForCode(name)) {
    try {
      return [name, readSetting(name, kind, value)];
    } catch (error) {
      throw new UsageError((error as Error).message);
    }
  }
  const known = [...kinds.keys()].filter((key) => !isForCode(key));
  const [section = "", rest] = given.split(".");
  if (isUndeclaredPluginSetting(given, registry)) return [given, value];
  if (/(^|\.)(pass(word)?|user(name)?)$/i.test(given)) {
    throw new UsageError(
      `${given} is not a setting: a login goes in the URL or in ~/.netrc, and a password also in URLOP_PASSWORD`,
    );
  }
  if (rest && registry.has(section) && Object.hasOwn(COMMON_SETTINGS, name.slice(section.length + 1))) {
    throw new UsageError(
      `unknown setting ${given}; did you mean ${rest}? To set it for one scheme, put it under [schemes.${section}]`,
    );
  }
  throw new UsageError(
    `unknown setting ${given}; did you mean ${Object.hasOwn(FLAG_NAMES, given) ? FLAG_NAMES[given] : nearest(name, known)}?`,
  );
}

/** What the command takes from its environment: the proxies, and ssh. The config file and the flags override them. */
export function environmentSettings(env: NodeJS.ProcessEnv = process.env): Configuration {
  // A CGI program gets HTTP_PROXY from its client, so as in curl only the lower-case name counts.
  const plain = { proxy: env.http_proxy || undefined };
  const secure = { proxy: env.HTTPS_PROXY || env.https_proxy || undefined };
  return {
    "sftp.transport": "auto",
    proxy: env.ALL_PROXY || env.all_proxy || undefined,
    noProxy: env.NO_PROXY || env.no_proxy || undefined,
    schemes: { http: plain, dav: plain, https: secure, davs: secure, s3: secure },
  };
}
