// Works out what a caller meant by an option that does not exist.
import { nearest, nearestSimilar } from "../nearest.ts";
import type { ProtocolRegistry } from "../registry/registry.ts";
import { COMMON_SETTINGS } from "../settings/cascade.ts";
import { NETWORK_SETTINGS } from "../settings/network.ts";
import { ATTRIBUTES, CONSTRUCTOR_OPTIONS, METHOD_OPTIONS } from "./option-names.ts";

/** What other libraries and tools call our options. No edit distance would find these. */
const SYNONYMS: readonly [guess: RegExp, ...meanings: string[]][] = [
  [/^(passive|pasv|active)(mode)?$/, "ftp.mode"],
  [/^(m?time|mtimems|modtime|date|lastmodified)$/, "modified"],
  [/^(mode|chmod|perms?)$/, "permissions"],
  [/^(length|truncate)$/, "size"],
  [/^(start|position|range)$/, "offset"],
  [/^(end|limit|size)$/, "length"],
  [/^(glob|pattern|match|namefilter)$/, "nameFilter", "glob", "filters"],
  [/^(includes?|excludes?|ignore)$/, "filters"],
  [/^(parents|deep|recurse|recursive|mkdirp?|createdirs)$/, "recursive", "parents"],
  [/^flags?$/, "append"],
  [/^(type|mime|mimetype)$/, "contentType"],
  [/^(etag|ifmatch|version)$/, "ifVersion"],
  [/^charset$/, "encoding"],
  [/^(expires|expiry|ttl)$/, "expiresIn"],
  [/^(chroot|jail|root|sandbox)$/, "confined"],
  [/^dereference$/, "followLinks"],
  [/^(abort|abortcontroller|cancel)$/, "signal"],
  [/^(overwrite|clobber|exclusive|skipexisting|ignoreexisting)$/, "noClobber"],
  [/^(max)?(retry|retries|attempts)$/, "retryFor"],
  [/^(parallel|parallelism|concurrency)$/, "concurrency", "connections"],
  [/^(bwlimit|ratelimit|throttle)$/, "limitRate"],
  [/^(rejectunauthorized|insecure)$/, "tls.verify"],
  [/^cacert$/, "tls.caFile"],
  [/^(privatekey|identity)$/, "sftp.privateKey", "sftp.identityFile"],
  [/^token$/, "http.bearerToken"],
];

const LOGIN = /(^|\.)(user(name)?|pass(word|wd)?|login|auth|credentials?)$/i;
const ADDRESS = /^(host(name)?|port|protocol|scheme|secure|url)$/i;

/** The names of all the settings that a registry knows, with those of `scheme` first so that they win a tie. */
export function settingNames(registry: ProtocolRegistry, scheme = ""): string[] {
  const others = Object.keys({ ...NETWORK_SETTINGS, ...registry.settingKinds() });
  return [...new Set([...Object.keys(COMMON_SETTINGS), ...ownSettingsOf(scheme, registry), ...others])];
}

/** The settings that a scheme declares, less those of `urlop/net`, which every plugin has. */
function ownSettingsOf(scheme: string, registry: ProtocolRegistry): string[] {
  const declared = registry.has(scheme) ? registry.registrationOf(scheme).settings : undefined;
  return Object.keys(declared ?? {}).filter((name) => !Object.hasOwn(NETWORK_SETTINGS, name));
}

/**
 * For a dotted key that nothing will read, the setting that was probably meant. It gives nothing for a key in a declared
 * section, which the settings' own check covers, or in the section of a scheme that declares no settings.
 */
export function settingMeantBy(key: string, registry: ProtocolRegistry): string | undefined {
  const section = key.slice(0, key.indexOf("."));
  const names = settingNames(registry, section);
  if (names.some((name) => name.startsWith(`${section}.`))) return undefined;
  if (registry.has(section) && ownSettingsOf(section, registry).length === 0) return undefined;
  return nearest(key, names);
}

function meaningOf(key: string, known: readonly string[]): string | undefined {
  const plain = key.replace(/[-_]/g, "").toLowerCase();
  const synonyms = SYNONYMS.flatMap(([guess, ...meanings]) => (guess.test(plain) ? meanings : []));
  return synonyms.find((name) => known.includes(name)) ?? nearestSimilar(key, known);
}

/** Advice for a caller that takes settings as well as its own `options`: the constructor, or a transfer. */
export function suggestOptionOrSetting(key: string, options: readonly string[], settings: readonly string[]): string {
  const methods = methodsTaking(key);
  const meant = meaningOf(key, [...options, ...settings]);
  const all = `the options are ${options.join(", ")}, and the settings, such as ${settings.slice(0, 3).join(", ")}`;
  if (key === "policy") return "a policy goes to a registry's createChild, whose result you pass as registry";
  if (LOGIN.test(key) && options.includes("user")) return "a login goes in the options user and password";
  if (LOGIN.test(key) || ADDRESS.test(key)) return urlAdvice(key);
  if (methods && !(meant && options.includes(meant))) return `it is an option of the operator's ${methods}; ${all}`;
  return meant ? `did you mean ${meant}?` : all;
}

/** Advice for a method of the operator, which takes only its own `options`. */
export function suggestOption(key: string, options: readonly string[], settings: readonly string[]): string {
  if (LOGIN.test(key) || ADDRESS.test(key)) return urlAdvice(key);
  const meant = meaningOf(key, options);
  if (meant) return `did you mean ${meant}?`;
  const all = `here it takes ${options.join(", ")}`;
  const methods = methodsTaking(key);
  if (key === "signal") return `signal goes in the last argument; ${all}`;
  if (methods) return `it is an option of ${methods}; ${all}`;
  if (Object.hasOwn(ATTRIBUTES, key)) return `it is an attribute, for the second argument of setAttributes; ${all}`;
  const forConstructor = meaningOf(key, [...Object.keys(CONSTRUCTOR_OPTIONS), ...settings]);
  return forConstructor ? `${forConstructor} goes to the UrlOperator constructor; ${all}` : all;
}

function urlAdvice(key: string): string {
  return LOGIN.test(key)
    ? "a login goes in the URL, or to the UrlOperator constructor as user and password, or comes from a registry's credentials"
    : "the scheme, the host and the port go in the URL, as in ftps://host:990/";
}

function methodsTaking(key: string): string {
  return Object.entries(METHOD_OPTIONS)
    .flatMap(([method, options]) => (Object.hasOwn(options, key) ? [method] : []))
    .join(", ");
}
