import { UrlError } from "@urlop/core";
import { read, Spec } from "./format.ts";
import { type Job, startJob, withRedisTimeout } from "./job.ts";
import { type JobCopyOptions, type JobSyncOptions, shownEnd, specOf } from "./job-spec.ts";
import { connectRedis, type RedisOptions } from "./redis/connect.ts";
import { bytesTotalIn, cancelJob, type JobState, jobIds, openJob, readJob, workerCount } from "./redis/jobs.ts";
import { jobKey, randomId, Store } from "./redis/store.ts";

/** What is known of a job. */
export interface JobInfo {
  id: string;
  state: JobState;
  /** `type`, `from` and `to` are unset for a job in a format that this version of urlop does not know. */
  type?: "copy" | "sync";
  from?: string[];
  to?: string;
  dryRun?: boolean;
  created: Date;
  finished?: Date;
  /** Files and links that have been copied. */
  files: number;
  bytesDone: number;
  /** Known once all the listing is done. */
  bytesTotal?: number;
  deleted: number;
  /** How many things have failed. */
  failed: number;
}

/** Submits copies and syncs to workers through Redis, and follows them. It connects on first use. */
export class JobQueue implements AsyncDisposable {
  readonly #connect: () => Promise<Store>;
  readonly #jobs = new Map<Job, Promise<unknown>>();
  #store: Promise<Store> | undefined;
  #isClosed = false;

  /** `url` is `redis://host:port/database`, or `rediss:` for TLS. */
  constructor(url: string | URL, options: RedisOptions = {}) {
    this.#connect = async () => new Store(await connectRedis(url, options));
  }

  /** As `copy`, done by the workers. */
  copy(from: string | URL | readonly (string | URL)[], to: string | URL, options: JobCopyOptions = {}): Job {
    return this.#submit("copy", [from].flat(), to, options);
  }

  /** As `sync`, done by the workers. */
  sync(from: string | URL, to: string | URL, options: JobSyncOptions = {}): Job {
    return this.#submit("sync", [from], to, options);
  }

  /** Follows a job that was submitted before. One that has ended gives its outcome at once. */
  follow(id: string): Job {
    return this.#start({ id, type: "follow", signal: undefined, prepare: async () => ({ store: await this.#open() }) });
  }

  /** Runs a job that failed or was cancelled again, under the same id. */
  retry(id: string): Job {
    const prepare = async (): Promise<{ store: Store; open(): Promise<void> }> => {
      const store = await this.#open();
      return { store, open: () => openJob(store, id) };
    };
    return this.#start({ id, type: "retry", signal: undefined, prepare });
  }

  /** Cancels a job that has not ended. What it has copied stays. */
  async cancel(id: string): Promise<void> {
    const state = await this.#withStore((store) => cancelJob(store, id));
    if (state === "done" || state === "failed")
      throw new UrlError("Failed", `job ${id} has already ended: it is ${state}`);
  }

  /** The jobs, oldest first. One that has ended is kept for 30 days. */
  list(): Promise<JobInfo[]> {
    return this.#withStore(async (store) =>
      (await Promise.all((await jobIds(store)).map((id) => describe(store, id)))).flat(),
    );
  }

  /** How many workers are connected. */
  workers(): Promise<number> {
    return this.#withStore(workerCount);
  }

  /** Detaches from every job, which all go on, and disconnects. */
  async close(): Promise<void> {
    await Promise.allSettled([...this.#jobs].flatMap(([job, ended]) => [job.detach(), ended]));
    this.#isClosed = true;
    await (await this.#store?.catch(() => undefined))?.close();
    this.#store = undefined;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #submit(
    type: Spec["type"],
    from: readonly (string | URL)[],
    to: string | URL,
    options: JobCopyOptions & JobSyncOptions,
  ): Job {
    const id = randomId();
    const prepare = async (): Promise<{ store: Store; open(): Promise<void> }> => {
      const spec = await specOf(type, from, to, options);
      const store = await this.#open();
      return { store, open: () => openJob(store, id, spec) };
    };
    return this.#start({ id, type, signal: options.signal, prepare });
  }

  #start(plan: Parameters<typeof startJob>[0]): Job {
    const { job, ended } = startJob(plan);
    this.#jobs.set(
      job,
      ended.finally(() => this.#jobs.delete(job)),
    );
    return job;
  }

  async #withStore<T>(work: (store: Store) => Promise<T>): Promise<T> {
    const store = await this.#open();
    return withRedisTimeout(store, work(store));
  }

  async #open(): Promise<Store> {
    if (this.#isClosed) throw new UrlError("Failed", "the queue is closed; make a new one");
    this.#store ??= this.#connect().catch((error: unknown) => {
      this.#store = undefined;
      throw error;
    });
    return this.#store;
  }
}

async function describe(store: Store, id: string): Promise<JobInfo[]> {
  const past = Number.MAX_SAFE_INTEGER;
  const [snapshot, text] = await Promise.all([readJob(store, id, past, past), store.redis.hget(jobKey(id), "spec")]);
  if (!snapshot) return [];
  const { type, from, to, options } = await (async () => read(Spec, text, "the job"))().catch(
    (): Partial<Spec> => ({}),
  );
  const { state, created, finished, counts } = snapshot;
  const { files, bytesDone, deleted, failed } = counts;
  return [
    {
      id,
      state,
      type,
      from: from?.map(shownEnd),
      to: to && shownEnd(to),
      dryRun: options?.dryRun,
      created,
      finished,
      files,
      bytesDone,
      bytesTotal: bytesTotalIn(counts),
      deleted,
      failed,
    },
  ];
}
