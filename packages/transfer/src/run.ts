import {
  Backoff,
  type Endpoint,
  type Found,
  hasCode,
  type Listing,
  type Location,
  onAbort,
  type PathFilter,
  readListing,
  Semaphore,
  stopped,
  toUrlError,
  type UrlError,
} from "@urlop/core";
import type { Elsewhere } from "./elsewhere.ts";
import type { Item } from "./item.ts";
import type { CopyOptions, SyncOptions } from "./options.ts";
import { Scheduler } from "./scheduler.ts";
import type { Tally } from "./tally.ts";

/** How long a host gets to show that it is still there, after a file has used up its retries. */
const SIGN_OF_LIFE_MS = 5000;

/** The most files at once, for a protocol that takes many on one connection. Each holds a local file open. */
const WIDEST = 200;

export type Mode = "copy" | "move" | "sync" | "check";

/** Work that must wait until everything that was added to it has ended: what is done to a directory after its entries. */
export class Group {
  readonly #after: () => Promise<void>;
  #open = 1;

  constructor(after: () => Promise<void>) {
    this.#after = after;
  }

  enter(): void {
    this.#open++;
  }

  /** The maker of a group leaves it too, once it has added all that it will. */
  async leave(): Promise<void> {
    if (--this.#open === 0) await this.#after();
  }
}

export interface RunParts {
  mode: Mode;
  options: CopyOptions & SyncOptions;
  sources: Endpoint[];
  target: Endpoint;
  takesPart: PathFilter;
  tally: Tally;
  width: number;
  signal: AbortSignal;
}

/** What the parts of one transfer share. */
export class Run {
  readonly mode: Mode;
  readonly options: RunParts["options"];
  readonly target: Endpoint;
  readonly takesPart: PathFilter;
  readonly tally: Tally;
  readonly scheduler: Scheduler;
  /** Aborts on a stop, and on a failure that every other file would meet too. */
  readonly signal: AbortSignal;
  readonly width: number;
  /** Small files cost round trips, so many go at once. Large ones cost memory, and would only share the link. */
  readonly largeFiles: Semaphore;

  /** What the target has and the source has not, children before their directories. */
  readonly extras: Found[] = [];
  /** Partials that no file of the source will take up. */
  readonly orphans: Found[] = [];
  /** Entries whose names differ from another's only in case or accents. They wait until that one has been written. */
  readonly clashes: { item: Item; group?: Group }[] = [];
  /** Entries that an entry of another type is in the way of. They wait for the deletions. */
  readonly blocked: Item[] = [];
  /** The sources whose files cannot be split, since they or the target have refused. */
  readonly refusesRanges = new Set<Endpoint>();
  isSourceEmpty = false;
  elsewhere: Elsewhere = {};

  readonly #controller = new AbortController();
  readonly #ends: Endpoint[];
  readonly #memos = new Map<string, Promise<unknown>>();

  constructor(parts: RunParts) {
    this.mode = parts.mode;
    this.options = parts.options;
    this.target = parts.target;
    this.takesPart = parts.takesPart;
    this.tally = parts.tally;
    this.signal = this.#controller.signal;
    this.#ends = [parts.target, ...parts.sources];
    this.width = parts.width;
    this.largeFiles = new Semaphore(
      this.#ends.reduce((least, { settings }) => Math.min(least, settings.connections), parts.width),
    );
    this.scheduler = new Scheduler(this.width, (isWalking) => this.tally.setPlanned(!isWalking));
    onAbort(parts.signal, () => this.#abort(parts.signal.reason));
  }

  /** Whether it changes anything. */
  get writes(): boolean {
    return this.mode !== "check" && !this.options.dryRun;
  }

  /** Queues work. Its failure is recorded, and the rest goes on. */
  add(kind: "walk" | "file", work: () => Promise<void>, group?: Group): void {
    if (this.signal.aborted) return;
    group?.enter();
    this.scheduler[kind === "walk" ? "addWalk" : "addFile"](async () => {
      await this.attempt(work);
      await group?.leave();
    });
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

  /** Does work once for the whole run, however many ask. */
  once<T>(key: string, work: () => Promise<T>): Promise<T> {
    if (!this.#memos.has(key)) this.#memos.set(key, work());
    return this.#memos.get(key) as Promise<T>;
  }

  backoff(endpoint: Endpoint): Backoff {
    return new Backoff(endpoint.settings.retryFor, this.signal, (note) => endpoint.note(note));
  }

  /** Reads a listing, and reads it again if it broke off for a reason that may pass. */
  async list(endpoint: Endpoint, location: Location, wants?: (name: string) => boolean): Promise<Listing> {
    const backoff = this.backoff(endpoint);
    for (;;) {
      const listing = await readListing(endpoint, location, this.signal, wants);
      const isRetried =
        listing.error &&
        (await backoff.after(listing.error).then(
          () => true,
          () => this.signal.throwIfAborted(),
        ));
      if (!isRetried) return listing;
    }
  }

  /** A dead host must not cost every remaining file its half minute of retries, but one bad file must not end the tree. */
  async #isFatal(error: UrlError): Promise<boolean> {
    const { code, url } = error;
    const isAboutHost = this.#ends.filter(({ location }) => url?.startsWith(`${location.site}/`));
    // With sources on several hosts, the others are still worth a try.
    if (!isAboutHost.includes(this.target) && isAboutHost.length < this.#ends.length - 1) return false;
    if (code === "LoginIncorrect" || code === "Untrusted" || code === "HostNotFound") return true;
    const [end] = isAboutHost;
    if (!end || (code !== "Connection" && code !== "Timeout") || this.scheduler.waiting === 0) return false;
    const { lastProgressAt } = this.tally;
    const limit = new AbortController();
    const timer = setTimeout(() => limit.abort(stopped()), SIGN_OF_LIFE_MS);
    const unlisten = onAbort(this.signal, () => limit.abort(stopped()));
    const failure = await end
      .stat(end.location, { signal: limit.signal, followLinks: true })
      .catch((each: unknown) => each);
    clearTimeout(timer);
    unlisten();
    // The question may only have been waiting for a connection, while other files went on.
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

/** As many files at once as the tighter host allows. A copy within one host takes two requests a file. */
export async function widthFor(sources: Endpoint[], target: Endpoint, signal: AbortSignal): Promise<number> {
  const remote = [target, ...sources].filter(({ location }) => location.origin.host !== "");
  let most = remote.length > 0 ? Math.max(WIDEST, target.settings.connections) : target.settings.connections;
  // One end of each host is enough, and a fault in it is reported when it is used.
  for (const end of new Map(remote.map((each) => [each.location.site, each])).values()) {
    const { concurrency = 1 } = (await end.protocol(signal).catch(() => undefined))?.traits ?? {};
    most = Math.min(most, end.settings.connections * (Number.isFinite(concurrency) ? concurrency : 1));
  }
  const isWithinHost =
    remote.includes(target) && sources.some(({ location }) => location.site === target.location.site);
  return isWithinHost ? Math.max(1, Math.floor(most / 2)) : most;
}
