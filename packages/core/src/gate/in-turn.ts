import { unlessAborted } from "../abort.ts";
import type { Place } from "../endpoint/contents.ts";
import { policyOf } from "../registry/policy.ts";

/** The owner of the turns of every registry that is under no policy. */
const EVERYONE = {};

/** For each owner, the last work that has been begun on each file. */
const lastTurns = new WeakMap<object, Map<string, Promise<unknown>>>();

/**
 * Runs work on a file once this process's earlier such work on it is over. It is for steps that a server may not make
 * atomic: FTP has no exclusive rename, and ProFTPD and Pure-FTPd let two appends overwrite each other.
 */
export function inTurn<T>({ endpoint, location }: Place, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  const owner = policyOf(endpoint.settings)?.tenant ?? EVERYONE;
  const turns = lastTurns.get(owner) ?? new Map<string, Promise<unknown>>();
  const key = location.identity;
  const earlier = turns.get(key);
  const result = earlier ? unlessAborted(earlier, signal).then(work) : work();
  const turn: Promise<unknown> = Promise.allSettled([earlier, result]).then(
    () => turns.get(key) === turn && turns.delete(key),
  );
  lastTurns.set(owner, turns.set(key, turn));
  return result;
}
