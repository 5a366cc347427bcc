import {
  type AccessOptions,
  defaultRegistry,
  parseUrl,
  pathFilter,
  percentDecode,
  settingsIn,
  UrlError,
  unwrap,
} from "@urlop/core";
import type { CopyOptions, SyncOptions } from "@urlop/transfer";
import { checkOptions } from "@urlop/transfer/engine";
import * as v from "valibot";
import { Options, type Spec, VERSION } from "./format.ts";

/** The options of a queued copy: those of `copy`, less the registry and the settings, which are each worker's own. */
export type JobCopyOptions = Omit<CopyOptions, keyof AccessOptions>;

/** The options of a queued sync: those of `sync`, less the registry and the settings. */
export type JobSyncOptions = Omit<SyncOptions, keyof AccessOptions>;

/** The issuers whose tokens start as a name could. */
const TOKEN_PREFIX = /^(gh[pousr]|github_pat|gl[a-z]{2,3}|hf|npm|pypi|[spr]k|xox[a-z]|pat|tok(en)?)[-_]/;

/** Whether a user is plainly a name or an email address, such as `ann`, `svc_backup2` or `Ann.Lee@example.org`. */
function isPlainName(user: string): boolean {
  if (/^[^@]+@[^@]+\.\p{L}+$/u.test(user)) return true;
  return user.length <= 24 && /^(\p{Lu}?\p{Ll}{1,15}\d{0,4}([._\\ -]|$))+$/u.test(user) && !TOKEN_PREFIX.test(user);
}

/** A stored end as it is shown. An earlier urlop may have stored a token as its user. */
export function shownEnd(end: string): string {
  return end.replace(/^((?:[a-z][a-z0-9+.-]+:)*?(?:http|dav)s?:\/\/)([^/]*)@/i, (whole, start: string, user: string) =>
    isPlainName(percentDecode(user)) ? whole : start,
  );
}

/** A plugin may be registered only with the workers, so an unknown scheme counts as nested if its URL has that form. */
function isNested(scheme: string, rest: string): boolean {
  if (defaultRegistry.has(scheme)) return defaultRegistry.registrationOf(scheme).nested === true;
  return !rest.startsWith("//") && rest.includes("!/");
}

/** An end as it is stored. The rules for a plain URL hold for the innermost one of a nested URL. */
function storedEnd(end: string | URL): string {
  if (typeof end !== "string" && !(end instanceof URL)) return storedPlainEnd(end);
  const { wrappers, innermost, isLocalName } = unwrap(`${end}`, isNested);
  const stored = storedPlainEnd(isLocalName ? `./${innermost}` : innermost);
  const whole = wrappers.reduceRight((inner, { scheme, rawPath }) => `${scheme}:${inner}!${rawPath}`, stored);
  // This refuses a password that holds `!/`, a part of which would be stored as a path.
  if (wrappers.length > 0) parseUrl(whole, (scheme) => wrappers.some((each) => each.scheme === scheme) && "nested");
  return whole;
}

/** A local path is made absolute, since a worker has another working directory. */
function storedPlainEnd(end: string): string {
  const { location, password, ending } = parseUrl(end, (scheme) => /^https?$/.test(scheme) && "web");
  const refuse = (what: string, advice: string): never => {
    throw new UrlError(
      "InvalidUrl",
      `${location}: a queued URL cannot hold ${what}, since it is stored in Redis; ${advice}`,
    );
  };
  if (password !== undefined && location.origin.scheme === "s3")
    refuse("a key", "give it to the workers, in their AWS_* variables or ~/.aws");
  if (password !== undefined) refuse("a password", "give it to the workers, in their ~/.netrc or URLOP_PASSWORD");
  if (location.origin.hidesUser && !isPlainName(location.origin.user ?? ""))
    refuse("a user that may be a token", "give it to the workers, in their ~/.netrc or the setting http.bearerToken");
  if (location.origin.link?.query)
    refuse("a query, which may be a key", "give the workers a login in ~/.netrc, or the setting http.bearerToken");
  if (location.origin.scheme !== "file" || /^file:/i.test(end))
    return location.origin.link ? end.replace(/#.*/s, "") : end;
  return `${location}${ending && !location.isRoot ? (ending === "dot" ? "/." : "/") : ""}`;
}

/** Checks what was asked for, and gives it in the form that is stored. */
export async function specOf(
  type: Spec["type"],
  from: readonly (string | URL)[],
  to: string | URL,
  { signal, ...given }: SyncOptions & CopyOptions,
): Promise<Spec> {
  checkOptions(given);
  const [setting] =
    Object.entries({ ...settingsIn(given), registry: given.registry }).find(([, value]) => value !== undefined) ?? [];
  if (setting) throw new UrlError("Parse", `${setting} is not stored with a job; give it to the workers`);
  const own = type === "sync" ? { recursive: true, files: undefined } : { delete: false };
  const set = Object.entries({ ...given, ...own }).filter(
    ([key, value]) => value !== undefined && !(key === "maxDelete" && value === Number.POSITIVE_INFINITY),
  );
  const { success, output: options, issues } = v.safeParse(Options, Object.fromEntries(set));
  if (!success) throw new UrlError("Parse", `the option ${v.getDotPath(issues[0])} is not valid`);
  await pathFilter(options.filters);
  return { version: VERSION, type, from: from.map(storedEnd), to: storedEnd(to), options };
}
