import { failureAt, type Location, onAbort, stopped, UrlError, type UrlInfo } from "@urlop/core";
import type { Pair } from "../../pair.ts";
import type { Run } from "../../run.ts";
import { withSource } from "../source.ts";
import type { Lane, RangePlan } from "./plan.ts";

/** One attempt to move a split file. */
export interface SplitAttempt {
  run: Run;
  pair: Pair;
  info: UrlInfo & { size: number };
  plan: RangePlan;
  partial: Location;
  permissions: number | undefined;
  /** The most lanes at once. With 1, requests are not marked `isPart`, so that any protocol accepts them. */
  most: number;
  onProgress(): void;
}

/** Runs lanes until the file is complete: one for each gap, and then more by splitting the longest lane. */
export async function runLanes(attempt: SplitAttempt): Promise<void> {
  const { run, plan } = attempt;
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
    attempt.onProgress();
    for (const [lane, controller] of controllers) if (plan.isOvertaken(lane)) controller.abort(stopped());
    wake();
  };
  const start = async (lane: Lane): Promise<void> => {
    const controller = new AbortController();
    controllers.set(lane, controller);
    const unlisten = onAbort(run.signal, () => controller.abort(run.signal.reason));
    try {
      await sendLane(attempt, lane, controller.signal, onChunk);
    } catch (error) {
      if (lane.isTentative) mayCut = false;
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
    return Math.max(1, Math.min(attempt.most, share)) - plan.lanes.size;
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

async function sendLane(attempt: SplitAttempt, lane: Lane, signal: AbortSignal, onChunk: () => void): Promise<void> {
  const { run, pair, plan, partial, permissions } = attempt;
  const { size } = attempt.info;
  const { soundBytes = (position: number): number => position } = run.target.traits;
  const isPart = attempt.most > 1;
  const changed = (): UrlError =>
    failureAt(run.sourceOf(pair).location, new UrlError("Integrity", "it changed while it was being copied"));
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
      lane.written = Math.max(lane.start, soundBytes(lane.at));
      // The last lane reads on, to see that the file ends where it should.
      if (lane.at === lane.end && lane.end < size) return;
    }
    if (lane.at < lane.end) throw changed();
  }

  const length = lane.end < size ? lane.end - lane.start : undefined;
  await withSource(
    run,
    pair,
    { signal, offset: lane.start, length, isPart, announceSize, expected: attempt.info },
    async (upload) => {
      const data = own(await upload.open(signal));
      await run.target.call("operationPut", partial, { signal, data, offset: lane.start, isPart, permissions });
    },
  );
  lane.written = lane.at;
}
