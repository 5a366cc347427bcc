import { Operation, onAbort, UrlError, unlessAborted, type WorkContext } from "@urlop/core";
import type { Transfer, TransferEvent, TransferSummary } from "@urlop/transfer";
import { type AwaitReply, follow, REDIS_TIMEOUT_MS } from "./follow.ts";
import { cancelJob } from "./redis/jobs.ts";
import type { Store } from "./redis/store.ts";

/** A queued transfer, as an operation. `stop()` cancels the job for everyone. */
export type Job = Transfer & {
  /** The job's id in Redis, by which it can be followed, cancelled or retried later. */
  readonly jobId: string;
  /** Stops following, and leaves the job to the workers. It resolves once the job is stored, and rejects if it could not be. */
  detach(): Promise<void>;
};

/** Awaits a Redis command, and fails with `Connection` if no reply comes in time. */
export function withRedisTimeout<T>({ connection }: Store, command: Promise<T>): Promise<T> {
  const message = `no answer from a primary for ${REDIS_TIMEOUT_MS / 1000} s`;
  const late = new UrlError("Connection", message, { temporary: true });
  // The timer must not keep the process alive for a command that a closed connection will never answer.
  const limit = new Promise<never>((_, reject) => {
    const timer = setTimeout(reject, REDIS_TIMEOUT_MS, late).unref();
    command.catch(() => {}).then(() => clearTimeout(timer));
  });
  return Promise.race([command, limit]).catch((error: unknown) => {
    throw error instanceof UrlError && error !== late ? error : connection.failure(error);
  });
}

interface JobPlan {
  id: string;
  type: string;
  signal: AbortSignal | undefined;
  /** Validates the request and connects. The `open` that it returns, if any, stores the job in Redis. */
  prepare(): Promise<{ store: Store; open?(): Promise<void> }>;
}

/** Makes the operation that submits and follows a job. `ended` resolves when it has nothing more to do in Redis. */
export function startJob({ id, type, signal, prepare }: JobPlan): { job: Job; ended: Promise<unknown> } {
  let isDetached = false;
  let stored: { resolve(): void; reject(error: unknown): void };
  const isStored = new Promise<void>((resolve, reject) => {
    stored = { resolve, reject };
  });
  isStored.catch(() => {});
  let cancelling: Promise<unknown> | undefined;

  async function work(context: WorkContext<TransferEvent>): Promise<TransferSummary> {
    const { store, open } = await unlessAborted(prepare(), context.signal);
    const awaitReply: AwaitReply = (command) => unlessAborted(withRedisTimeout(store, command), context.signal);
    return follow(store, { id, type }, context, awaitReply, async () => {
      const opening = Promise.resolve(open?.());
      const unlisten = onAbort(context.signal, () => {
        if (!isDetached)
          cancelling = withRedisTimeout(
            store,
            opening.then(() => cancelJob(store, id)),
          ).catch(() => {});
      });
      void operation.finished.then(unlisten);
      await awaitReply(opening);
      stored.resolve();
    });
  }

  const operation: Transfer = new Operation({ type, signal, work, onFinished: () => isDetached });
  void operation.finished.then(() => stored.reject(operation.error));
  setImmediate(() => void operation.run());
  async function detach(): Promise<void> {
    isDetached ||= operation.state !== "stopped";
    await isStored;
    operation.stop();
    await operation.finished;
  }
  return { job: Object.assign(operation, { jobId: id, detach }), ended: operation.finished.then(() => cancelling) };
}
