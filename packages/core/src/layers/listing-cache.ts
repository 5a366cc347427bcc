import type { UrlInfo } from "../info.ts";
import type { Credentials, Layer } from "../protocol.ts";
import { type CallMethod, intercept, invoke } from "./intercept.ts";

/** The most entries that a registry keeps, over all its listings. The oldest listings go first. */
const MOST_ENTRIES = 100_000;

const READS: readonly (CallMethod | "connect")[] = [
  "operationStat",
  "operationRealPath",
  "operationTimes",
  "operationChecksum",
  "operationOffer",
];

interface Kept {
  host: string;
  entries: UrlInfo[];
  takenAt: number;
}

/** One registry's whole listings, reused for `cacheTime`. */
export class ListingCache {
  readonly #listings = new Map<string, Kept>();
  #entries = 0;
  #changes = 0;

  /** Each login sees only its own listings. A change drops all of its host's, since links give a directory many paths. */
  layer(credentials: Credentials): Layer {
    return (protocol, { url, settings }) => {
      const cache = this;
      const view = JSON.stringify([
        url.href,
        credentials,
        Object.entries(settings).filter(([key]) => key.includes(".")),
      ]);
      return intercept(protocol, {
        call(method, request) {
          const answer = invoke(protocol, method, request);
          // A change that failed may still have been made.
          return READS.includes(method) ? answer : answer.finally(() => cache.#forget(url.hostname));
        },
        stream(method, request) {
          const fresh = (): AsyncIterable<unknown> => invoke(protocol, method, request);
          if (method !== "operationListChildren" || settings.cacheTime === 0 || "wants" in request) return fresh();
          return cache.#list(
            view + request.path + (request.link?.query ?? ""),
            url.hostname,
            settings.cacheTime,
            fresh,
          );
        },
      });
    };
  }

  async *#list(
    key: string,
    host: string,
    cacheTime: number,
    fresh: () => AsyncIterable<unknown>,
  ): AsyncGenerator<UrlInfo> {
    const kept = this.#listings.get(key);
    const takenAt = performance.now();
    if (kept && takenAt - kept.takenAt < cacheTime) return yield* structuredClone(kept.entries);
    const changes = this.#changes;
    const entries: UrlInfo[] = [];
    for await (const entry of fresh() as AsyncIterable<UrlInfo>) {
      if (entries.length <= MOST_ENTRIES) entries.push(structuredClone(entry));
      yield entry;
    }
    if (changes !== this.#changes) return;
    this.#drop(key);
    this.#listings.set(key, { host, entries, takenAt });
    this.#entries += entries.length + 1;
    for (const oldest of this.#listings.keys()) {
      if (this.#entries <= MOST_ENTRIES) break;
      this.#drop(oldest);
    }
  }

  #forget(host: string): void {
    this.#changes++;
    for (const [key, kept] of this.#listings) if (kept.host === host) this.#drop(key);
  }

  #drop(key: string): void {
    this.#entries -= (this.#listings.get(key)?.entries.length ?? -1) + 1;
    this.#listings.delete(key);
  }
}
