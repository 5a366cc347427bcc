import { onAbort, UrlError, type WorkContext } from "@urlop/core";
import type { TransferEvent, TransferSummary } from "@urlop/transfer";
import { Tally } from "@urlop/transfer/engine";
import { isLasting } from "./redis/connect.ts";
import { watchHealth } from "./redis/health.ts";
import { bytesTotalIn, type JobSnapshot, readJob, workerCount } from "./redis/jobs.ts";
import { noSuchJob, type Store } from "./redis/store.ts";

/** How long Redis may be unreachable, as during a restart or a failover, before a submitter gives up. */
export const REDIS_TIMEOUT_MS = 60_000;
const POLL_MS = 250;
const COUNT_WORKERS_EVERY_MS = 2000;

/** Awaits a Redis command. It rejects if Redis stays unreachable, or if the operation is stopped. */
export type AwaitReply = <T>(command: Promise<T>) => Promise<T>;

function progressIn({ counts }: JobSnapshot): TransferEvent {
  const { bytesDone, bytesResumed, filesDone, filesPlanned, walks } = counts;
  const bytesTotal = bytesTotalIn(counts);
  return {
    type: "progress",
    bytesDone,
    bytesTotal,
    bytesResumed,
    filesDone,
    filesTotal: walks === 0 ? filesPlanned : undefined,
  };
}

/** Emits a job's events until it ends, and returns its summary. `start` runs after subscribing, so none is missed. */
export async function follow(
  store: Store,
  job: { id: string; type: string },
  { signal, emit }: WorkContext<TransferEvent>,
  awaitReply: AwaitReply,
  start: () => Promise<void>,
): Promise<TransferSummary> {
  const tally = new Tally(emit);
  let wake = (): void => {};
  const unlisten = onAbort(signal, () => wake());
  const listener = await awaitReply(
    store.listen(job.id, (text) => {
      const events = JSON.parse(text) as TransferEvent[];
      for (const event of events) emit(event);
      if (events.length === 0) wake();
    }),
  );
  const watching = new AbortController();
  // A replica shows the job for as long as it hears from its primary, so it is given up on only if the job stands still.
  let trouble: { error: UrlError; since: number; counts?: string } | undefined;
  void watchHealth(store, watching.signal, (error) => {
    // A user that may only read can still follow.
    const isTrouble = error && !isLasting(error);
    if (isTrouble && !trouble) tally.warn(`${error.message}; trying again`);
    trouble = isTrouble ? { since: performance.now(), ...trouble, error } : undefined;
  });
  try {
    await start();
    let [failures, warnings, countedAt, hasWorkers] = [0, 0, Number.NEGATIVE_INFINITY, true];
    for (;;) {
      const snapshot = await awaitReply(readJob(store, job.id, failures, warnings));
      if (!snapshot && countedAt < 0) throw noSuchJob(job.id);
      if (!snapshot)
        throw new UrlError("Failed", `Redis has lost job ${job.id}; with appendonly yes it keeps jobs over a restart`);
      // The reply to a ping, even a refusal, comes after every event that was published before it.
      if (snapshot.finished) await awaitReply(listener.ping().catch(() => {}));
      failures += snapshot.failures.length;
      warnings += snapshot.warnings.length;
      for (const error of snapshot.failures) tally.failed(error);
      for (const message of snapshot.warnings) tally.warn(message);
      emit(progressIn(snapshot));
      if (snapshot.finished) return outcome(job, snapshot, tally);
      const counts = JSON.stringify(snapshot.counts);
      if (trouble && trouble.counts !== counts) trouble = { ...trouble, since: performance.now(), counts };
      if (trouble && performance.now() - trouble.since > REDIS_TIMEOUT_MS) throw trouble.error;

      if (performance.now() - countedAt > COUNT_WORKERS_EVERY_MS) {
        const had = hasWorkers;
        [hasWorkers, countedAt] = [(await awaitReply(workerCount(store))) > 0, performance.now()];
        if (had && !hasWorkers && !trouble)
          emit({
            type: "warning",
            message: `no workers are running, so job ${job.id} waits; start one with urlop worker`,
          });
      }
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, POLL_MS);
        wake = () => resolve(clearTimeout(timer));
      });
    }
  } finally {
    watching.abort();
    unlisten();
    listener.disconnect();
  }
}

function outcome(
  { id, type }: { id: string; type: string },
  { state, counts }: JobSnapshot,
  tally: Tally,
): TransferSummary {
  if (state === "cancelled") throw new UrlError("Stopped", `job ${id} was cancelled`);
  const { files, bytes, directories, unchanged, skipped, deleted, failed } = counts;
  const summary = Object.assign(tally.summary, { files, bytes, directories, unchanged, skipped, deleted });
  if (summary.failures.length >= 1000)
    tally.warn(`${failed} things failed, and only the first ${summary.failures.length} were kept`);
  const error = tally.error(type);
  if (error) throw error;
  return summary;
}
