import { createHash } from "node:crypto";
import { type Checksum, type Endpoint, ignoring, type Location, type UrlInfo } from "@urlop/core";
import type { Difference } from "./events.ts";
import type { Item } from "./item.ts";
import { keepsTimes } from "./keeps-times.ts";
import type { Run } from "./run.ts";

/** How two times compare, at the coarser one's precision. */
export function compareTimes(source: UrlInfo, target: UrlInfo, window = 0): "older" | "same" | "newer" | undefined {
  if (!source.modified || !target.modified) return undefined;
  const [from, to] = [source.modified.getTime(), target.modified.getTime()];
  // A time with no fraction has most likely lost it. One with a fraction can still be rounded by a millisecond.
  const apparent = from % 1000 === 0 || to % 1000 === 0 ? 1000 : 2;
  const precision = Math.max(apparent, source.timePrecision ?? 0, target.timePrecision ?? 0, window + 1);
  return Math.abs(from - to) < precision ? "same" : from > to ? "newer" : "older";
}

/** How the source's time compares with that of the file in its place. */
export async function ageOf(
  run: Run,
  { source, info }: Item,
  existing: UrlInfo,
): Promise<ReturnType<typeof compareTimes>> {
  const precisions = await Promise.all(
    [source, run.target].map(async (end) => (await end.protocol(run.signal)).traits?.timePrecision ?? 0),
  );
  return compareTimes(info, existing, Math.max(run.options.timeWindow ?? 0, ...precisions.map((each) => each - 1)));
}

/** Whether a file is replaced only if it differs, and not always. */
export function comparesFiles({ mode, options }: Run): boolean {
  return mode === "sync" || mode === "check" || (mode === "copy" && Boolean(options.checksum || options.sizeOnly));
}

/** How a file differs from the one in its place, if it does. */
export async function differenceOf(run: Run, item: Item, existing: UrlInfo): Promise<Difference["reason"] | undefined> {
  const { options, signal, target } = run;
  const areSizesExact = (await item.source.hasExactSizes(signal)) && (await target.hasExactSizes(signal));
  const hasSizes = areSizesExact && item.info.size !== undefined && existing.size !== undefined;
  if (hasSizes && item.info.size !== existing.size) return "size";
  if (hasSizes && options.sizeOnly && !options.checksum) return undefined;

  const age = options.checksum ? undefined : await ageOf(run, item, existing);
  if (age === "same") return undefined;
  // A target that cannot keep times has the time of the upload, so there only a source that is newer has changed.
  const isChanged = age === "older" ? await keepsTimes(run, item.to, existing) : age && true;
  if (isChanged === undefined) return (await haveSameBytes(run, item)) ? undefined : "content";
  return isChanged ? "time" : undefined;
}

/** Uses a server's own hash where there is one, and otherwise reads the bytes. One side is read at a time. */
export async function haveSameBytes(run: Run, { source, from, to }: Item): Promise<boolean> {
  const ask = (end: Endpoint, location: Location, algorithm?: string): Promise<Checksum | undefined> =>
    end.call("operationChecksum", location, { algorithm, signal: run.signal }).catch(ignoring("Unsupported"));
  const ofSource = await ask(source, from);
  const answer = await ask(run.target, to, ofSource?.algorithm);
  const ofTarget = !ofSource || answer?.algorithm === ofSource.algorithm ? answer : undefined;
  const algorithm = (ofSource ?? ofTarget)?.algorithm ?? "sha256";
  const first = ofSource?.digest ?? (await hashOf(run, source, from, algorithm));
  return first.toLowerCase() === (ofTarget?.digest ?? (await hashOf(run, run.target, to, algorithm))).toLowerCase();
}

async function hashOf(run: Run, end: Endpoint, location: Location, algorithm: string): Promise<string> {
  const backoff = run.backoff(end);
  for (;;) {
    try {
      const hash = createHash(algorithm);
      for await (const chunk of end.get(location, { signal: run.signal })) hash.update(chunk);
      return hash.digest("hex");
    } catch (error) {
      await backoff.after(error);
    }
  }
}
