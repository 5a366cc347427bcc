import { setTimeout as sleep } from "node:timers/promises";

const LIMIT_MS = 30_000;

/** Polls for a state of a disk or of Redis that no event announces. `what` names it in the error. */
export async function until(what: string, isReached: () => unknown): Promise<void> {
  for (const deadline = Date.now() + LIMIT_MS; !(await isReached()); await sleep(20))
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
}
