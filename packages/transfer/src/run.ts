import {
  type Endpoint,
  hasCode,
  Location,
  onAbort,
  type Place,
  Semaphore,
  stopped,
  toUrlError,
  type UrlError,
  type WorkContext,
} from "@urlop/core";
import { type Ends, type Mode, type Policy, policyFor } from "./decide/policy.ts";
import { describeEnds, type EndPlan, type OpenEnds, openEnds, widthFor } from "./ends.ts";
import type { TransferEvent } from "./events.ts";
import type { Deferred, Findings, Pair, SourcePair } from "./pair.ts";
import { Scheduler } from "./scheduler.ts";
import { Tally } from "./tally.ts";
import type { NameClaims } from "./walk/claims.ts";

/** How long a host gets to answer a stat after a file has used up its retries, before it counts as dead. */
const HOST_CHECK_MS = 5000;

/** What a transfer is asked to do. */
export interface Request {
  mode: Mode;
  options: Policy["options"];
  sources: readonly EndPlan[];
  target: EndPlan;
  /** A stream to copy, in place of what is at the one source. */
  stream?: AsyncIterable<Uint8Array | string>;
  /** When the transfer began, if that was before this run. */
  startedAt?: number;
}

/** The work that one task of a queued job leaves to other tasks. */
export interface HandOff {
  /** A directory at a lesser depth is listed by this task. */
  fromDepth: number;
  directories: SourcePair[];
  files: SourcePair[];
}

/** What the stages of one transfer share: its ends, its scheduler and its results. It stays inside this package. */
export class Run {
  readonly policy: Policy;
  readonly sources: readonly Endpoint[];
  readonly target: Endpoint;
  readonly stream: Request["stream"];
  readonly tally: Tally;
  readonly scheduler: Scheduler;
  /** Aborts on a stop, and on a failure that every other file would meet too. */
  readonly signal: AbortSignal;
  /** Aborts when the run is over, however it ended. */
  readonly ended = new AbortController();
  readonly concurrency: number;
  /**
   * Limits the large files in flight. Small files are bound by round trips, so many run at once. Large ones cost
   * memory, and would only share the bandwidth.
   */
  readonly largeFiles: Semaphore;
  /** The sources whose files cannot be split, because that source or the target has refused ranges. */
  readonly refusesRanges = new Set<Endpoint>();
  /** The target's directories in which a partial could be neither renamed nor removed. */
  readonly keepsPartials = new Set<string>();
  /** The hashes of the partials that this run is writing. */
  readonly livePartials = new Set<string>();
  readonly deferred: Deferred = { clashes: [], extras: [], orphans: [], blocked: [], attributes: [], emptied: [] };
  readonly findings: Findings = {};
  /** Set only if the entries of several sources are merged in the target. */
  claims: NameClaims | undefined;
  handOff: HandOff | undefined;
  /** How many names have been deferred to test whether the target stores them under another's name. */
  spotChecks = 0;

  readonly #controller = new AbortController();
  readonly #ends: Ends[];
  readonly #memos = new Map<string, Promise<unknown>>();

  constructor(
    policy: Policy,
    { sources, target }: OpenEnds,
    stream: Request["stream"],
    context: WorkContext<TransferEvent>,
  ) {
    this.policy = policy;
    this.sources = sources;
    this.target = target;
    this.stream = stream;
    this.tally = new Tally(context.emit);
    this.signal = this.#controller.signal;
    this.#ends = sources.map((source) => describeEnds(source, target));
    this.concurrency = widthFor(sources, target);
    this.largeFiles = new Semaphore(
      [target, ...sources].reduce((least, { settings }) => Math.min(least, settings.connections), this.concurrency),
    );
    this.scheduler = new Scheduler(this.concurrency, (isWalking) => this.tally.setPlanned(!isWalking));
    onAbort(context.signal, () => this.#abort(context.signal.reason));
  }

  /** Whether anything has failed, here or in an earlier task of the same job. */
  get hasFailed(): boolean {
    return this.findings.hasFailed === true || this.tally.summary.failures.length > 0;
  }

  sourceAt(end: number): Endpoint {
    return this.sources[end] as Endpoint;
  }

  endsOf({ end }: Pick<Pair, "end">): Ends {
    return this.#ends[end] as Ends;
  }

  sourceOf({ end, from }: Pick<Pair, "end" | "from">): Place {
    const endpoint = this.sourceAt(end);
    return { endpoint, location: new Location(endpoint.location.origin, from) };
  }

  targetOf({ to }: Pick<Pair, "to">): Place {
    return { endpoint: this.target, location: new Location(this.target.location.origin, to) };
  }

  /** Queues work. Its failure is recorded, and the rest goes on. A `walk` may find more to do. */
  add(kind: "walk" | "file", work: () => Promise<void>): void {
    if (!this.signal.aborted) this.scheduler[kind === "walk" ? "addWalk" : "addFile"](() => this.attempt(work));
  }

  /** Does work for each item, several at once, and gives the results of those that did not fail, in order. */
  async map<Item, Result>(
    items: readonly Item[],
    work: (item: Item) => Promise<Result | undefined>,
  ): Promise<Result[]> {
    const results: (Result | undefined)[] = [];
    // The walk takes the last task first.
    for (let at = items.length - 1; at >= 0; at--) {
      this.add("walk", async () => {
        results[at] = await work(items[at] as Item);
      });
    }
    await this.scheduler.drain();
    return results.filter((result) => result !== undefined);
  }

  /** Does work now. Its failure is recorded rather than thrown. */
  async attempt(work: () => Promise<void>): Promise<void> {
    try {
      this.signal.throwIfAborted();
      await work();
    } catch (thrown) {
      if (this.signal.aborted) return;
      const error = toUrlError(thrown);
      const isFatal = await this.#isFatal(error);
      if (this.signal.aborted) return;
      this.tally.failed(error);
      if (isFatal) this.#abort(stopped(error));
    }
  }

  /** Runs `work` once for each key in this run, and shares its result. */
  once<T>(key: string, work: () => Promise<T>): Promise<T> {
    if (!this.#memos.has(key)) this.#memos.set(key, work());
    return this.#memos.get(key) as Promise<T>;
  }

  /**
   * Whether a failure should end the whole run. One bad file must not, but on a dead host every remaining file would
   * use up its retries.
   */
  async #isFatal(error: UrlError): Promise<boolean> {
    const { code, url } = error;
    const isAboutHost = [this.target, ...this.sources].filter(({ location }) => url?.startsWith(`${location.site}/`));
    // With sources on several hosts, the others are still worth a try.
    if (!isAboutHost.includes(this.target) && isAboutHost.length < this.sources.length) return false;
    if (code === "LoginIncorrect" || code === "Untrusted" || code === "HostNotFound") return true;
    const [end] = isAboutHost;
    if (!end || (code !== "Connection" && code !== "Timeout") || this.scheduler.waiting === 0) return false;
    const { lastProgressAt } = this.tally;
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(stopped()), HOST_CHECK_MS);
    const unlisten = onAbort(this.signal, () => limit.abort(stopped()));
    const failure = await end
      .stat(end.location, { signal: limit.signal, followLinks: true })
      .catch((each: unknown) => each);
    clearTimeout(timer);
    unlisten();
    // The stat may only have been waiting for a connection while other files made progress.
    return (
      this.tally.lastProgressAt === lastProgressAt &&
      hasCode(failure, "Connection", "Timeout", "HostNotFound", "Stopped")
    );
  }

  #abort(reason: unknown): void {
    this.scheduler.clear();
    this.#controller.abort(reason);
  }
}

/** Opens the ends, calls `work` with a new run, and returns that run when the work has ended. */
export async function withRun(
  { mode, options, sources, target, stream, startedAt = Date.now() }: Request,
  context: WorkContext<TransferEvent>,
  work: (run: Run) => Promise<void>,
): Promise<Run> {
  const policy = await policyFor(mode, options, startedAt);
  const ends = await openEnds(sources, target, context.signal);
  const run = new Run(policy, ends, stream, context);
  try {
    await run.attempt(() => work(run));
    return run;
  } finally {
    run.ended.abort();
    // The connections stay in the pool for the next transfer. After a stop, the clean-up runs in the background.
    const leaving = Promise.all([ends.target, ...ends.sources].map((end) => end.leave(false)));
    if (!context.signal.aborted) await leaving;
  }
}
