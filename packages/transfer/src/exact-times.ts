import { type Endpoint, ignoring, type Location, type UrlInfo } from "@urlop/core";
import { comparesFiles } from "./compare.ts";
import type { Item } from "./item.ts";
import type { Run } from "./run.ts";

/** A listing's time that is no better than a minute. FAT's two seconds are all that there is to be had. */
function isCoarse(info: UrlInfo | undefined): info is UrlInfo {
  return info?.type === "file" && (info.timePrecision ?? 0) > 2000;
}

/** The source's exact time is needed to compare by, to name the partial, and to give to the copy. */
function wantsSourceTime({ mode, options }: Run, { info, existing }: Item): boolean {
  const isSettled = existing && (options.noClobber || (options.sizeOnly && existing.size === info.size));
  return isCoarse(info) && !isSettled && (mode !== "check" || existing?.size === info.size);
}

function wantsTargetTime(run: Run, { info, existing }: Item): boolean {
  const { update, sizeOnly, checksum } = run.options;
  return (
    isCoarse(existing) &&
    Boolean(update || (comparesFiles(run) && !sizeOnly && !checksum && existing.size === info.size))
  );
}

/** Whether the listings' times are too coarse for what is to be done with an entry. */
export function wantsExactTimes(run: Run, item: Item): boolean {
  return wantsSourceTime(run, item) || wantsTargetTime(run, item);
}

/** Puts exact times into entries of one directory, where the protocols can give them. */
export async function fetchExactTimes(run: Run, items: readonly Item[]): Promise<void> {
  const ofSource = items.filter((item) => wantsSourceTime(run, item));
  const ofTarget = items.filter((item) => wantsTargetTime(run, item));
  const [first] = items;
  if (!first) return;
  await Promise.all([
    sharpen(
      run,
      first.source,
      first.from.parent(),
      ofSource.map(({ info }) => info),
    ),
    sharpen(
      run,
      run.target,
      first.to.parent(),
      ofTarget.map(({ existing }) => existing as UrlInfo),
    ),
  ]);
}

async function sharpen(run: Run, end: Endpoint, directory: Location, entries: UrlInfo[]): Promise<void> {
  if (entries.length === 0) return;
  const times = await exactTimes(
    end,
    directory,
    entries.map(({ name }) => name),
    run.signal,
  );
  for (const [at, entry] of entries.entries()) {
    if (times[at]) Object.assign(entry, { modified: times[at], timePrecision: undefined });
  }
}

/** The exact times of files in one directory: in one request if the protocol has it, else by a stat of each. */
export async function exactTimes(
  end: Endpoint,
  directory: Location,
  names: string[],
  signal: AbortSignal,
): Promise<(Date | undefined)[]> {
  const { operationTimes, operationStat } = await end.protocol(signal);
  const unknown = ignoring("NotFound", "PermissionDenied", "Unsupported", "InvalidUrl");
  if (operationTimes) return (await end.call("operationTimes", directory, { names, signal }).catch(unknown)) ?? [];
  const times: (Date | undefined)[] = [];
  for (const name of operationStat ? names : []) {
    const info = await end.stat(directory.resolve(name), { signal, followLinks: true }).catch(unknown);
    times.push(isCoarse(info) ? undefined : (info as UrlInfo | undefined)?.modified);
  }
  return times;
}
