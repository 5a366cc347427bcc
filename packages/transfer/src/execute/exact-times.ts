import { ignoreErrors, type Place, type UrlInfo } from "@urlop/core";
import { coarseTimes, isCoarse } from "../decide/compare.ts";
import { nameIn, parentOf, type SourcePair, withKnown } from "../pair.ts";
import type { Run } from "../run.ts";

/** Fetches the exact times for pairs of one directory, where they are needed and the protocols can give them. */
export async function askTimes(run: Run, pairs: readonly SourcePair[]): Promise<SourcePair[]> {
  const [first] = pairs;
  if (!first) return [];
  const ask = async (side: "source" | "target", directory: Place): Promise<Map<SourcePair, Date | undefined>> => {
    const coarse = pairs.filter((pair) => coarseTimes(pair, run.policy, run.endsOf(pair))[side]);
    const names = coarse.map(({ from, to }) => nameIn(side === "source" ? from : to));
    const times = names.length > 0 ? await exactTimes(directory, names, run.signal) : [];
    return new Map(coarse.map((pair, at) => [pair, times[at]]));
  };
  const [ofSource, ofTarget] = await Promise.all([
    ask("source", run.sourceOf({ end: first.end, from: parentOf(first.from) })),
    ask("target", run.targetOf({ to: parentOf(first.to) })),
  ]);
  const withExactTime = (info: UrlInfo, modified?: Date): UrlInfo =>
    modified ? { ...info, modified, timePrecision: undefined } : info;
  return pairs.map((pair) => {
    const [source, target] = [
      withExactTime(pair.source, ofSource.get(pair)),
      pair.target && withExactTime(pair.target, ofTarget.get(pair)),
    ];
    return withKnown({ ...pair, source, target }, { times: true });
  });
}

/** The exact times of files in one directory: in one request if the protocol has it, else by a stat of each. */
export async function exactTimes(
  { endpoint, location }: Place,
  names: string[],
  signal: AbortSignal,
): Promise<(Date | undefined)[]> {
  const { operationTimes } = await endpoint.protocol(signal);
  const unknown = ignoreErrors("NotFound", "PermissionDenied", "Unsupported", "InvalidUrl");
  if (operationTimes) return (await endpoint.call("operationTimes", location, { names, signal }).catch(unknown)) ?? [];
  const times: (Date | undefined)[] = [];
  for (const name of endpoint.hasStat ? names : []) {
    const info = await endpoint.stat(location.resolve(name), { signal, followLinks: true }).catch(unknown);
    times.push(isCoarse(info) ? undefined : (info as UrlInfo | undefined)?.modified);
  }
  return times;
}
