import { failureAt, ignoring, UrlError } from "@urlop/core";
import { queueItem } from "./directory.ts";
import type { Run } from "./run.ts";

/** Takes the names that differ from another only in case or form, once that one is written and the target can be asked. */
export async function settleClashes(run: Run): Promise<void> {
  for (let clash = run.clashes.pop(); clash && !run.signal.aborted; clash = run.clashes.pop()) {
    const { item, group } = clash;
    const work = async (): Promise<void> => {
      const taken = await run.target
        .stat(item.to, { signal: run.signal, followLinks: true })
        .catch(ignoring("NotFound", "Unsupported"));
      if (taken && run.mode !== "check") {
        const message =
          "another name in its directory differs only in case or accents, and the target cannot hold both";
        throw failureAt(item.from, new UrlError("AlreadyExists", message));
      }
      queueItem(run, item, group);
    };
    run.add("walk", work, group);
    await run.scheduler.drain();
    await group?.leave();
  }
}
