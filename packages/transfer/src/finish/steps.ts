import type { CommonPolicy } from "../decide/policy.ts";
import type { Deferred } from "../pair.ts";
import type { Run } from "../run.ts";
import { settleClashes } from "./clashes.ts";
import { settleBlocked, settleExtras } from "./deletions.ts";
import { settleAttributes, settleEmptied, settleMarker } from "./directories.ts";

/** A step that follows the copying. */
export interface LastStep {
  name: "clashes" | "deletions" | "replacements" | "attributes";
  /** The lists of deferred work that the step processes. */
  reads: readonly (keyof Deferred)[];
  /** Whether a transfer with this policy can have any work for the step. */
  isDue(policy: CommonPolicy): boolean;
  take(run: Run): Promise<void>;
}

/** The steps that follow the copying, in their order. A queued job has a task for each. */
export const LAST_STEPS: readonly LastStep[] = [
  { name: "clashes", reads: ["clashes"], isDue: () => true, take: settleClashes },
  { name: "deletions", reads: ["extras", "orphans"], isDue: ({ findsExtras }) => findsExtras, take: settleExtras },
  { name: "replacements", reads: ["blocked"], isDue: ({ options }) => options.delete === true, take: settleBlocked },
  {
    name: "attributes",
    reads: ["attributes", "emptied"],
    isDue: ({ keepsAttributes }) => keepsAttributes,
    async take(run) {
      // Removing the marker changes the top directory's time.
      await settleMarker(run);
      await settleAttributes(run);
      await settleEmptied(run);
    },
  },
];

/** Runs all the last steps in this process. */
export async function finish(run: Run): Promise<void> {
  for (const step of LAST_STEPS) if (step.isDue(run.policy)) await run.attempt(() => step.take(run));
  await settleMarker(run);
}
