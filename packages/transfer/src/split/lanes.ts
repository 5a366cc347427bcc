import { failureAt, type Location, onAbort, stopped, UrlError, type UrlInfo } from "@urlop/core";
import type { Item } from "../item.ts";
import type { Run } from "../run.ts";
import { withSource } from "../source.ts";
import type { Lane, Plan } from "./plan.ts";

/** One try at moving a split file. */
export interface LaneJob {
  run: Run;
  item: Item;
  info: UrlInfo & { size: number };
  plan: Plan;
  partial: Location;
  permissions: number | undefined;
  /** The most lanes at once. With 1, none is marked as a part, so that any protocol will serve it. */
  most: number;
  onProgress(): void;
}

/** Runs lanes until the file is whole: one for each gap, and then more by cutting the longest. */
export async function runLanes(job: LaneJob): Promise<void> {
  const { run, plan } = job;
  const controllers = new Map<Lane, AbortController>();
  let failure: { error: unknown } | undefined;
  // Only the lane at the start creates the partial, so the others wait until one has it open.
  let isOpen = false;
  let mayCut = true;
  let wake = (): void => {};

  const fail = (error: unknown): void => {
    failure ??= { error };
    for (const controller of controllers.values()) controller.abort(stopped());
  };
  const onChunk = (): void => {
    isOpen = true;
    job.onProgress();
    for (const [lane, controller] of controllers) if (plan.isOvertaken(lane)) controller.abort(stopped());
    wake();
  };
  const start = async (lane: Lane): Promise<void> => {
    const controller = new AbortController();
    controllers.set(lane, controller);
    const unlisten = onAbort(run.signal, () => controller.abort(run.signal.reason));
    try {
      await sendLane(job, lane, controller.signal, onChunk);
    } catch (error) {
      if (lane.isOnTrial) mayCut = false;
      else fail(error);
    }
    unlisten();
    controllers.delete(lane);
    plan.retire(lane);
    wake();
  };
  // Other files have the first claim on the connections.
  const room = (): number => {
    const { limit, held } = run.largeFiles;
    const share = run.scheduler.waiting > 0 || !isOpen ? 1 : Math.floor(limit / Math.max(1, held));
    return Math.max(1, Math.min(job.most, share)) - plan.lanes.size;
  };

  for (;;) {
    while (!failure && room() > 0) {
      const gap = plan.fillGap();
      const added = gap ? [gap] : mayCut ? plan.cut(room()) : [];
      if (added.length === 0) break;
      for (const lane of added) void start(lane);
    }
    if (plan.lanes.size === 0) break;
    await new Promise<void>((resolve) => {
      wake = resolve;
    });
  }
  if (failure) throw failure.error;
}

async function sendLane(job: LaneJob, lane: Lane, signal: AbortSignal, onChunk: () => void): Promise<void> {
  const { run, item, plan, partial, permissions } = job;
  const { size } = job.info;
  const { soundBytes = (position: number): number => position } = (await run.target.protocol(signal)).traits ?? {};
  const isPart = job.most > 1;
  const changed = (): UrlError =>
    failureAt(item.from, new UrlError("Integrity", "it changed while it was being copied"));
  let sizeNow = size;
  const announceSize = (announced: number): void => {
    sizeNow = announced;
  };

  async function* own(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    if (!plan.confirm(lane)) return;
    for await (const chunk of chunks) {
      if (sizeNow !== size || lane.at + chunk.length > size) throw changed();
      const part = chunk.subarray(0, lane.end - lane.at);
      lane.at += part.length;
      onChunk();
      if (part.length > 0) yield part;
      lane.sound = Math.max(lane.start, soundBytes(lane.at));
      // The last lane reads on, to see that the file ends where it should.
      if (lane.at === lane.end && lane.end < size) return;
    }
    if (lane.at < lane.end) throw changed();
  }

  const length = lane.end < size ? lane.end - lane.start : undefined;
  await withSource(
    run,
    item,
    { signal, offset: lane.start, length, isPart, announceSize, expected: job.info },
    async (upload) => {
      const data = own(await upload.open(signal));
      await run.target.call("operationPut", partial, { signal, data, offset: lane.start, isPart, permissions });
    },
  );
  lane.sound = lane.at;
}
