import fs from "node:fs";
import { describe, expect, it } from "vitest";
import { finishJob } from "../../scripts/release/finish-job.ts";
import { current, RELEASES } from "../release/releases.ts";
import { startRedis } from "./redis.ts";

const PHRASES = { cut: "was broken off in a file", failed: "failed, once it is retried" };

describe.each(RELEASES)("a worker on the queue of $version", ({ folder, read }) => {
  const cases = fs.readdirSync(`${folder}/jobs`).flatMap((name) => {
    const { stops, ...job } = read(`jobs/${name}`);
    return Object.entries(stops).map(([stop, state]) => [
      name.replace(".json", ""),
      PHRASES[stop] ?? `has ${stop} pending`,
      { ...job, ...state },
    ]);
  });

  it.each(cases)("finishes the job %s, which %s", async (_name, _stop, stored) => {
    const { tree, moved, ...outcome } = await finishJob(current, stored, await startRedis());
    const { moved: movedByRelease, ...released } = stored.outcome;
    expect(tree).toEqual(stored.tree);
    expect(outcome).toMatchObject(released);
    if (stored.noise) expect(moved).toBeLessThanOrEqual(Math.min(movedByRelease, stored.noise.size - 1));
  });
});
