import { type AccessOptions, parseUrl, pathFilter, settingsIn, UrlError } from "@urlop/core";
import type { CopyOptions, SyncOptions } from "@urlop/transfer";
import { checkOptions } from "@urlop/transfer/engine";
import * as v from "valibot";
import { Options, type Spec, VERSION } from "./format.ts";

/** The options of a queued copy: those of `copy`, less the registry and the settings, which are each worker's own. */
export type JobCopyOptions = Omit<CopyOptions, keyof AccessOptions>;

/** The options of a queued sync: those of `sync`, less the registry and the settings. */
export type JobSyncOptions = Omit<SyncOptions, keyof AccessOptions>;

/** An end as it is stored. A local path is made absolute, since a worker has another working directory. */
function storedEnd(end: string | URL): string {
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
  if (location.origin.link?.query)
    refuse("a query, which may be a key", "give the workers a login in ~/.netrc, or the setting http.bearerToken");
  if (location.origin.scheme !== "file" || /^file:/i.test(`${end}`))
    return location.origin.link ? `${end}`.replace(/#.*/s, "") : `${end}`;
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
