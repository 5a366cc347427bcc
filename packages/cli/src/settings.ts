import type { Configuration, ProtocolRegistry } from "@urlop/builtins";
import { COMMON_SETTINGS, readSetting } from "@urlop/builtins/internal";
import { distance } from "fastest-levenshtein";
import { UsageError } from "./exit.ts";

/** What people are likely to try, since the flag has that name. */
const FLAG_NAMES: Record<string, string> = { cacert: "tls.caFile" };

/** The known name that is most like the one given. A section that was left out, or is wrong, counts for little. */
export function nearest(name: string, known: readonly string[]): string | undefined {
  const bare = (text: string): string => text.slice(text.lastIndexOf(".") + 1).toLowerCase();
  const score = (candidate: string): number =>
    Math.min(distance(name.toLowerCase(), candidate.toLowerCase()), distance(bare(name), bare(candidate)) + 1.5);
  return known.toSorted((a, b) => score(a) - score(b))[0];
}

/** Checks one setting, and gives its true name and its value. `limit-rate` will do for `limitRate`. */
export function readNamedSetting(given: string, value: unknown, registry: ProtocolRegistry): [string, unknown] {
  const kinds = new Map(Object.entries({ ...COMMON_SETTINGS, ...registry.settingKinds() }));
  const name = given.replace(/[-_](\w)/g, (_, letter: string) => letter.toUpperCase());
  const kind = kinds.get(name);
  // These two take a function or an object, which text cannot give.
  const isForCode = (key: string): boolean => key === "rateLimiter" || key === "tls.verify";
  if (kind && !isForCode(name)) {
    try {
      return [name, readSetting(name, kind, value)];
    } catch (error) {
      throw new UsageError((error as Error).message);
    }
  }
  const known = [...kinds.keys()].filter((key) => !isForCode(key));
  const [section = "", rest] = given.split(".");
  // A plugin that declares no settings gets its own section's as text.
  if (rest && registry.has(section) && !known.some((key) => key.startsWith(`${section}.`))) return [given, value];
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

/** The proxy that the environment names. It lies below the config file and the flags. */
export function environmentSettings(env: NodeJS.ProcessEnv = process.env): Configuration {
  // A CGI program gets HTTP_PROXY from its client, so as in curl only the lower-case name counts.
  const plain = { proxy: env.http_proxy || undefined };
  const secure = { proxy: env.HTTPS_PROXY || env.https_proxy || undefined };
  return {
    proxy: env.ALL_PROXY || env.all_proxy || undefined,
    noProxy: env.NO_PROXY || env.no_proxy || undefined,
    schemes: { http: plain, dav: plain, https: secure, davs: secure, s3: secure },
  };
}
