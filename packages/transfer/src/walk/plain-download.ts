// A link on the web may work for one request, so the stat of a plain download is the start of its get.
import { failureAt, UrlError } from "@urlop/core";
import { NOT_RECURSIVE } from "../decide/entry.ts";
import { type Known, type SourcePair, withKnown } from "../pair.ts";
import type { Run } from "../run.ts";
import { withoutEstimate } from "./directory.ts";

/**
 * When the stat of a named source may start its get. Among several sources that is only once its turn has come, or all
 * their responses would be open at once; so its type must not matter before then. The option `ranges` asks for several
 * requests.
 */
export function downloadOf(run: Run, end: number): Known["download"] {
  const { policy, sources, target, handOff } = run;
  const { location, ending, blueprint } = run.sourceAt(end);
  if (!policy.readsOperands || policy.options.files || handOff) return undefined;
  // A server that takes one request at a time could not answer about the target meanwhile.
  const [from, to] = [location.origin, target.location.origin];
  if (Number(blueprint.options.ranges) > 1 || (from.host === to.host && from.port === to.port)) return undefined;
  if (sources.length === 1) return "started";
  return from.link && !ending && !location.isRoot && policy.options.recursive === false ? "later" : undefined;
}

/** Sends the stat that was put off, and calls `use` with the pair that it describes. */
export async function withStartedDownload(
  run: Run,
  pair: SourcePair,
  use: (pair: SourcePair) => Promise<void>,
): Promise<void> {
  const { endpoint, location } = run.sourceOf(pair);
  const over = new AbortController();
  try {
    const info = await endpoint.stat(location, { signal: run.signal, followLinks: true, forReading: over.signal });
    if (info.type === "directory") throw failureAt(location, new UrlError("Failed", NOT_RECURSIVE));
    await use(withKnown({ ...pair, source: withoutEstimate(info) }, { download: "started" }));
  } finally {
    over.abort();
  }
}
