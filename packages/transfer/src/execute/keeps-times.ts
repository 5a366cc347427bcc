import { gate, hasCode, ignoreErrors } from "@urlop/core";
import type { Known, Pair } from "../pair.ts";
import type { Run } from "../run.ts";

type Answer = NonNullable<Known["keepsTimes"]>;

const unlessRefused = ignoreErrors("Unsupported", "PermissionDenied", "Failed", "NotFound");

/** Whether the target lets files be given their source's time. It is tested once, on the first pair that needs it. */
export function keepsTimes(run: Run, pair: Pair): Promise<Answer> {
  return run.once("keeps times", async () => {
    const answer = await tryOnExisting(run, pair);
    if (answer === "no")
      run.tally.warn(
        `${run.target.location.site} does not keep times, so a file of the same size counts as changed only if the source's is newer`,
      );
    return answer;
  });
}

/** A server may advertise setting times and then refuse, so test it by giving a file the time that it already has. */
async function tryOnExisting(run: Run, pair: Pair): Promise<Answer> {
  const { signal, target } = run;
  const { location } = run.targetOf(pair);
  const { modified, timePrecision } = pair.target ?? {};
  const checkOnly = !run.policy.writes || target.traits.local === true || timePrecision !== undefined;
  try {
    await target.call("operationSetAttributes", location, { modified, checkOnly, signal });
    return "yes";
  } catch (error) {
    if (hasCode(error, "Unsupported")) return "no";
    unlessRefused(error);
  }
  if (checkOnly) return "unknown";
  // The refusal may be about this one file, such as another user's, which can be replaced but not given a time.
  const answer = gate.withMarker(
    { endpoint: target, location: location.parent() },
    location.name,
    signal,
    async (marker) => {
      const setting = target.call("operationSetAttributes", marker, { modified, signal });
      return (await setting.then((): Answer => "yes", unlessRefused)) ?? "no";
    },
  );
  return (await answer.catch(unlessRefused)) ?? "unknown";
}
