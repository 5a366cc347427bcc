import { type Attributes, keepAttributes, type Location } from "@urlop/core";
import type { Run } from "./run.ts";

/** What a directory is to be given once nothing more will change in it. */
export interface DueAttributes {
  location: Location;
  attributes: Attributes;
}

/** The deepest go first, since a directory's mode may bar the way to what is in it. */
export async function settleAttributes(run: Run, due: readonly DueAttributes[]): Promise<void> {
  const levels: DueAttributes[][] = [];
  for (const entry of due) {
    const depth = entry.location.path.split("/").length;
    levels[depth] ??= [];
    levels[depth].push(entry);
  }
  for (const level of levels.filter(Boolean).reverse()) {
    for (const { location, attributes } of level)
      run.add("file", async () => void (await keepAttributes(run.target, location, attributes, run.signal)));
    await run.scheduler.drain();
  }
}
