import { copy, move, sync, UrlOperator } from "urlop";
import { expect, it } from "vitest";
import { holdInvariant, RUNS } from "../../../test/support/lies/invariant.ts";

const runHere = (registry) => ({
  start({ kind, from, to, options }) {
    const access = { registry, retryFor: 250 };
    if (kind === "remove") return new UrlOperator(from[0], access).remove("", { ...options, recursive: true });
    return { copy, move, sync }[kind](kind === "sync" ? from[0] : from, to, { ...options, ...access });
  },
});

it.concurrent.each(["copy", "move", "sync", "remove"])(
  "%s destroys nothing unasked on a server that lies, and succeeds only if the target is right",
  async (kind) => {
    const { succeeded, failed, met } = await holdInvariant([kind], RUNS, runHere);
    // The runs must have met what they are meant to test.
    expect(Math.min(succeeded, failed)).toBeGreaterThan(RUNS / 20);
    expect(met.size).toBeGreaterThanOrEqual(kind === "remove" ? 3 : 4);
  },
  RUNS * 1000,
);
