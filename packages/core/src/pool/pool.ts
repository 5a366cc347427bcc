import { amend, hasCode, UrlError } from "../error.ts";
import { type AnyRequest, type CallMethod, intercept, invoke } from "../layers/intercept.ts";
import type { LogEntry, NetworkProtocol } from "../protocol.ts";
import type { HostSpec, PoolClient } from "./connection.ts";
import { download } from "./download.ts";
import { type Claim, HostPool, type Lease } from "./host-pool.ts";
import { withSpool } from "./spool.ts";

/** One client's way into the pool. */
export interface PoolShare {
  /** Runs each request on a borrowed connection. */
  protocol: NetworkProtocol;
  /** How long the quickest stat took, in milliseconds, and how many there have been. */
  latency: { least: number; samples: number };
  /** Has this many connections made ahead of need, once one is there. */
  growTo(count: number): void;
  /** With `disconnect`, the connections that no other client has used are closed; otherwise they idle out. */
  leave(disconnect: boolean): Promise<void>;
}

/** All the connections of one registry. */
export class ConnectionPool {
  readonly #hosts = new Map<string, HostPool>();
  readonly #onLog: (entry: LogEntry) => void;

  constructor(onLog: (entry: LogEntry) => void) {
    this.#onLog = onLog;
  }

  join(spec: HostSpec, client: PoolClient): PoolShare {
    const key = keyOf(spec);
    let answered = client.knowsHost === true;

    const acquire = async (claim: Omit<Claim, "client">): Promise<Lease | undefined> => {
      try {
        const lease = await this.#host(key, spec).acquire({ client, ...claim });
        answered = true;
        return lease;
      } catch (error) {
        // A host that has never said a word is more likely mistyped than restarting, so it is not retried.
        const isSilent = !answered && hasCode(error, "Connection", "Timeout", "HostNotFound") && !error.detail;
        throw isSilent ? amend(error, { temporary: false }) : error;
      }
    };

    const latency = { least: Number.POSITIVE_INFINITY, samples: 0 };
    const call = async (method: CallMethod | "connect", request: AnyRequest, maySpool: boolean): Promise<unknown> => {
      const lease = await acquire({
        signal: request.signal,
        isPart: request.isPart,
        isDownload: method === "operationOffer",
        yieldsToDownloads: maySpool || method === "operationAccept",
      });
      if (lease) {
        const startedAt = method === "operationStat" ? performance.now() : undefined;
        try {
          return await invoke(lease.protocol, method, request);
        } finally {
          if (startedAt !== undefined) {
            latency.least = Math.min(latency.least, performance.now() - startedAt);
            latency.samples++;
          }
          lease.release();
        }
      }
      if (!maySpool) throw new UrlError("Unsupported", "a direct copy needs a second connection");
      // The download that holds the last connection may be this put's own source. Draining it frees the connection.

      return withSpool(request.data as AsyncIterable<Uint8Array>, (data) => call(method, { ...request, data }, false));
    };

    const { connect, close, ref, unref, ...requests } = this.#host(key, spec).sample;
    const isBoundless = requests.traits?.concurrency === Number.POSITIVE_INFINITY;
    return {
      protocol: intercept(requests, {
        call: (method, request) => call(method, request, request.data !== undefined),
        async *stream(method, request) {
          const { signal, isPart, reuseChunks } = request;
          // A reader that borrows its chunks is copying to or from this machine, so it never waits for this pool.
          const isDownload = method === "operationGet" && !reuseChunks && !isBoundless;
          const lease = (await acquire({ signal, isPart, isDownload })) as Lease;
          try {
            const values = invoke(lease.protocol, method, request);
            yield* isDownload ? download(values as AsyncIterable<Uint8Array>, lease) : values;
          } finally {
            lease.release();
          }
        },
      }),
      latency,
      growTo: (count) => this.#hosts.get(key)?.growTo(count, client),
      leave: async (disconnect) => this.#hosts.get(key)?.leave(client, disconnect),
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#hosts.values()].map((host) => host.close()));
  }

  #host(key: string, spec: HostSpec): HostPool {
    const known = this.#hosts.get(key);
    if (known) return known;
    const host: HostPool = new HostPool(
      spec,
      this.#onLog,
      () => this.#hosts.get(key) === host && this.#hosts.delete(key),
    );
    this.#hosts.set(key, host);
    return host;
  }
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** Plain values compare by value, and functions and other objects by identity. */
function comparable(value: unknown): unknown {
  if (Object(value) !== value) return [typeof value, String(value)];
  if (!identities.has(value as object)) identities.set(value as object, ++lastIdentity);
  return identities.get(value as object);
}

function keyOf({ url, factory, credentials, settings }: HostSpec): string {
  const sorted = Object.entries(settings).sort(([a], [b]) => (a < b ? -1 : 1));
  return JSON.stringify([url, factory, credentials.user, credentials.password, ...sorted.flat()].map(comparable));
}
