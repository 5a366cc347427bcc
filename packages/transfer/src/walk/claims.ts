// One run never writes two sources to one target, even under two spellings that the target treats as the same name.
import { foldName, gate, groupBy, plainName, skeletonOf, type UrlInfo } from "@urlop/core";
import { nameIn, type SourcePair, withKnown } from "../pair.ts";
import type { Run } from "../run.ts";

/** The most unusual characters that go into a marker's name. */
const MAX_SAMPLED = 40;
const MAX_SPOT_CHECKS = 3;
const UNUSUAL = /[^\w.-]/gu;

/** The source that has claimed a name in the target. */
export interface NameClaim {
  url: string;
  isDirectory: boolean;
  isOperand: boolean;
}

/** The names that sources have claimed in each directory of the target. */
export class NameClaims {
  /** For each target directory that was made by renaming a source directory, that source's URL. */
  readonly renamed = new Map<string, string>();
  readonly #directories = new Map<string, Map<string, NameClaim>>();

  in(directory: string): Map<string, NameClaim> {
    const claims = this.#directories.get(directory) ?? new Map<string, NameClaim>();
    this.#directories.set(directory, claims);
    return claims;
  }
}

/**
 * Marks those pairs, all for one target directory, whose name another source has claimed or may clash with. `claims`
 * holds the names that other sources have claimed there, if several sources are merged. `listed` lists the target
 * directory, and is called only if two names are similar.
 */
export async function markClaims(
  run: Run,
  directory: string,
  pairs: readonly SourcePair[],
  claims: Map<string, NameClaim> | undefined,
  listed: () => Promise<readonly UrlInfo[]>,
): Promise<SourcePair[]> {
  const earlier = [...(claims?.keys() ?? [])];
  const marked = claims ? pairs.map((pair) => claim(run, claims, pair)) : [...pairs];
  const isNew = ({ target, trail }: SourcePair): boolean => !target || trail.depth === 0;
  if (earlier.length === 0 && !pairs.some(isNew)) return marked;

  const names = [...new Set([...earlier, ...pairs.map(({ to }) => nameIn(to))])];
  // An object store takes a key as it is.
  const keyOf = run.target.traits.atomicPuts
    ? foldName
    : (await mayRewrite(run, directory, names))
      ? skeletonOf
      : plainName;
  if (new Set(names.map(keyOf)).size === names.length) return withSpotCheck(run, marked, earlier);
  const inTarget = new Set((await listed()).map(({ name }) => name));
  const claimed = new Set(earlier);
  // If another source's name is not listed but a similar one is, the target may have stored it under that spelling.
  const listedKeys = new Set([...inTarget].map(keyOf));
  const respelt = new Set<string>();
  for (const name of run.policy.writes ? earlier : []) {
    if (inTarget.has(name) || !listedKeys.has(keyOf(name))) continue;
    if (!(await gate.isListedAsWritten(run.targetOf({ to: directory }), name, run.signal))) respelt.add(keyOf(name));
  }
  const taken = new Set(names.filter((name) => claimed.has(name) || inTarget.has(name)).map(keyOf));
  const checked = marked.map((pair) => {
    const name = nameIn(pair.to);
    const key = keyOf(name);
    if (pair.known?.rival !== undefined || claimed.has(name) || (inTarget.has(name) && !respelt.has(key))) return pair;
    return taken.has(key) ? withKnown(pair, { clash: "waiting" }) : taken.add(key) && pair;
  });
  return withSpotCheck(run, checked, earlier);
}

/**
 * A server that allows few characters replaces or drops the others, and so may store two names as one. Checking every
 * name would take a request for nearly each file in a script such as Chinese, so a run that keeps its source checks
 * only a few.
 */
function withSpotCheck(run: Run, pairs: SourcePair[], earlier: readonly string[]): SourcePair[] {
  if (run.policy.guardsNames || run.target.traits.atomicPuts || run.spotChecks >= MAX_SPOT_CHECKS) return pairs;
  if (![...earlier, ...pairs.map(({ to }) => nameIn(to))].some((name) => name.search(UNUSUAL) >= 0)) return pairs;
  // Finding the name in the target later proves a clash only if the name is known to be missing now.
  const isKnownNew = ({ source, target, partials, known, to }: SourcePair): boolean =>
    source.type === "file" &&
    !target &&
    !known?.rival &&
    !known?.clash &&
    !nameIn(to).startsWith(".") &&
    (partials !== undefined || known?.target === "asked");
  const others = [...earlier, ...pairs.filter((pair) => !isKnownNew(pair)).map(({ to }) => nameIn(to))];
  for (const substitute of ["_", ""]) {
    const keyOf = (name: string): string => name.replace(UNUSUAL, substitute);
    const seen = new Set(others.map(keyOf));
    const suspect = pairs.filter(isKnownNew).find(({ to }) => seen.size === seen.add(keyOf(nameIn(to))).size);
    if (!suspect) continue;
    run.spotChecks++;
    return pairs.map((pair) => (pair === suspect ? withKnown(pair, { clash: "waiting" }) : pair));
  }
  return pairs;
}

function claim(run: Run, claims: Map<string, NameClaim>, pair: SourcePair): SourcePair {
  const [name, isDirectory, isOperand] = [nameIn(pair.to), pair.source.type === "directory", pair.trail.depth === 0];
  const rival = claims.get(name);
  if (!rival) claims.set(name, { url: `${run.sourceOf(pair).location}`, isDirectory, isOperand });
  // Directories are merged, unless the user named both.
  const isShared = !rival || (rival.isDirectory && isDirectory && !(rival.isOperand && isOperand));
  return isShared ? pair : withKnown(pair, { rival: rival.url });
}

/** Whether the target may store two of these names as one by dropping characters. It tests that if it can. */
async function mayRewrite(run: Run, directory: string, names: readonly string[]): Promise<boolean> {
  const { target, policy, signal } = run;
  if (!policy.guardsNames) return false;
  const alike = [...groupBy(names, skeletonOf).values()]
    .filter((group) => new Set(group.map(plainName)).size > 1)
    .flat();
  if (alike.length === 0) return false;
  if (!gate.isStaged(target, undefined, policy.options.inPlace)) return target.settings.checkSize;
  const unusual = [...new Set(alike.join("").replace(/[a-z0-9]/gi, ""))].sort().slice(0, MAX_SAMPLED).join("");
  const longest = alike.reduce((most, { length }) => Math.max(most, length), 0);
  const stem = `urlop${unusual}`.padEnd(longest, "x");
  return !(await gate.isListedAsWritten(run.targetOf({ to: directory }), stem, signal));
}
