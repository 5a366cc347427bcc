// The parts of a transfer, for the queue to run one at a time. None is public.

export { settleAttributes } from "./attributes.ts";
export { settleClashes } from "./clashes.ts";
export { deleteExtras, noteExtra } from "./deletion.ts";
export { queueItem } from "./directory.ts";
export { planEnd } from "./ends.ts";
export { queueEntry, queueFile } from "./entry.ts";
export type { Item } from "./item.ts";
export { checkOptions } from "./options.ts";
export { queueRoots, rootsOf, targetType } from "./roots.ts";
export type { Run } from "./run.ts";
export { Tally } from "./tally.ts";
export { withRun } from "./with-run.ts";
