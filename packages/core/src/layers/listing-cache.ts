import type { UrlInfo } from "../info.ts";
import { keyOf } from "../pool/key.ts";
import type { Layer } from "../protocol/index.ts";
import { type CallMethod, invoke, wrapRequests } from "./wrap.ts";

/** The most entries that a registry keeps, over all its listings. The oldest listings go first. */
const MAX_ENTRIES = 100_000;

const READS: readonly (CallMethod | "connect")[] = [
  "operationStat",
  "operationRealPath",
  "operationTimes",
  "operationChecksum",
  "operationOffer",
];

interface CachedListing {
  host: string;
  entries: UrlInfo[];
  takenAt: number;
}

/** One registry's whole listings, reused for `cacheTime`. */
export class ListingCache {
  readonly #listings = new Map<string, CachedListing>();
  #entries = 0;
  #changes = 0;

  /**
   * `login` is any JSON that tells users apart, since each sees only its own listings. A change drops all the listings of
   * `host`, since links give a directory many paths.
   */
  layer(host: string, login: unknown): Layer {
    return (protocol, { url, settings }) => {
      const cache = this;
      // JSON would turn every function, such as a listing parser, into the same null.
      const view = JSON.stringify(
        [url.href, login, Object.entries(settings).filter(([key]) => key.includes("."))],
        (_, value) => (typeof value === "function" ? keyOf([value]) : value),
      );
      return wrapRequests(protocol, {
        call(method, request) {
          const answer = invoke(protocol, method, request);
          // A change that failed may still have been made.
          return READS.includes(method) ? answer : answer.finally(() => cache.clear(host));
        },
        stream(method, request) {
          const fresh = (): AsyncIterable<unknown> => invoke(protocol, method, request);
          if (method !== "operationListChildren" || settings.cacheTime === 0 || "wants" in request) return fresh();
          return cache.#list(view + request.path + (request.link?.query ?? ""), host, settings.cacheTime, fresh);
        },
      });
    };
  }

  /** Drops the listings of one host, or of all. A listing that is being read is not kept either. */
  clear(host?: string): void {
    this.#changes++;
    for (const [key, cached] of this.#listings) if (cached.host === (host ?? cached.host)) this.#drop(key);
  }

  async *#list(
    key: string,
    host: string,
    cacheTime: number,
    fresh: () => AsyncIterable<unknown>,
  ): AsyncGenerator<UrlInfo> {
    const cached = this.#listings.get(key);
    const takenAt = performance.now();
    if (cached && takenAt - cached.takenAt < cacheTime) return yield* cached.entries.map(copyOf);
    const changes = this.#changes;
    const entries: UrlInfo[] = [];
    for await (const entry of fresh() as AsyncIterable<UrlInfo>) {
      if (entries.length <= MAX_ENTRIES) entries.push(copyOf(entry));
      yield entry;
    }
    if (changes !== this.#changes) return;
    this.#drop(key);
    this.#listings.set(key, { host, entries, takenAt });
    this.#entries += entries.length + 1;
    for (const oldest of this.#listings.keys()) {
      if (this.#entries <= MAX_ENTRIES) break;
      this.#drop(oldest);
    }
  }

  #drop(key: string): void {
    this.#entries -= (this.#listings.get(key)?.entries.length ?? -1) + 1;
    this.#listings.delete(key);
  }
}

/** Under Jest, `structuredClone` would give a Date that is no instance of the app's. */
function copyOf(entry: UrlInfo): UrlInfo {
  return { ...entry, ...(entry.modified && { modified: new Date(entry.modified) }) };
}
