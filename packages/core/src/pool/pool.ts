import { amendError, hasCode, UrlError } from "../error.ts";
import { type AnyRequest, type CallMethod, invoke, tapData, wrapRequests } from "../layers/wrap.ts";
import type { GetRequest, NetworkProtocol } from "../protocol/index.ts";
import type { HostSpec, PoolMember } from "./connection.ts";
import { download } from "./download.ts";
import { HostPool, type Lease, type LeaseRequest } from "./host-pool.ts";
import { keyOf } from "./key.ts";
import { withSpool } from "./spool.ts";

/** What a client gets when it joins the pool. */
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

/** All the connections of one registry, or of several that share them. */
export class ConnectionPool {
  readonly #hosts = new Map<string, HostPool>();

  join(spec: HostSpec, client: PoolMember): PoolShare {
    const sharedKey = hostKey(spec);
    const privateKey = keyOf(spec.owner) + sharedKey;
    // A registry may be given a prompt later. Its answers must not reach an instance that other registries use.
    const sharedSpec = { ...spec, prompt: async () => undefined };
    const host = (): HostPool =>
      spec.isPrivate() ? this.#host(privateKey, spec, client) : this.#host(sharedKey, sharedSpec, client);
    const joined = (): HostPool[] => [privateKey, sharedKey].flatMap((key) => this.#hosts.get(key) ?? []);
    let answered = client.knowsHost === true;

    const acquire = async (wanted: Omit<LeaseRequest, "client">): Promise<Lease | undefined> => {
      try {
        const lease = await host().acquire({ client, ...wanted });
        answered = true;
        return lease;
      } catch (error) {
        // A host that has never answered is more likely mistyped than restarting, so it is not retried.
        const isSilent = !answered && hasCode(error, "Connection", "Timeout", "HostNotFound") && !error.detail;
        throw isSilent ? amendError(error, { temporary: false }) : error;
      }
    };

    const latency = { least: Number.POSITIVE_INFINITY, samples: 0 };
    const call = async (method: CallMethod | "connect", request: AnyRequest, maySpool: boolean): Promise<unknown> => {
      if (maySpool && client.spoolsPuts) return spooled(method, request);
      const lease = await acquire({
        signal: request.signal,
        isPart: request.isPart,
        isDownload: method === "operationOffer",
        yieldsToDownloads: maySpool || method === "operationAccept",
      });
      if (lease) {
        const startedAt = method === "operationStat" ? performance.now() : undefined;
        try {
          const data =
            client.mayPause &&
            !isUnlimited &&
            request.data &&
            tapData(request.data, (source) => lease.awaitSource(source.next()));
          return await invoke(lease.protocol, method, data ? { ...request, data } : request);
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
      return spooled(method, request);
    };
    const spooled = (method: CallMethod | "connect", request: AnyRequest): Promise<unknown> =>
      withSpool(request.data as AsyncIterable<Uint8Array>, (data) => call(method, { ...request, data }, false));

    const { connect, close, ref, unref, ...requests } = host().sample;
    const isUnlimited = requests.traits?.concurrency === Number.POSITIVE_INFINITY;
    return {
      protocol: wrapRequests(requests, {
        call: (method, request) => call(method, request, request.data !== undefined),
        async *stream(method, request) {
          const { signal, isPart, reuseChunks } = request;
          // A reader that borrows its chunks is copying to or from this machine, so it never waits for this pool.
          const isDownload = method === "operationGet" && !reuseChunks && !isUnlimited;
          const lease = (await acquire({ signal, isPart, isDownload })) as Lease;
          try {
            yield* isDownload
              ? download(lease, request as GetRequest, client.mayPause ? spec.settings : undefined)
              : invoke(lease.protocol, method, request);
          } finally {
            lease.release();
          }
        },
      }),
      latency,
      growTo: (count) => this.#hosts.get(spec.isPrivate() ? privateKey : sharedKey)?.growTo(count, client),
      leave: async (disconnect) => void (await Promise.all(joined().map((each) => each.leave(client, disconnect)))),
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.#hosts.values()].map((host) => host.close()));
  }

  #host(key: string, spec: HostSpec, creator: PoolMember): HostPool {
    const known = this.#hosts.get(key);
    if (known) return known;
    const host: HostPool = new HostPool(spec, creator, () => this.#hosts.get(key) === host && this.#hosts.delete(key));
    this.#hosts.set(key, host);
    return host;
  }
}

function hostKey({ accountUrl, factory, credentials, settings, nesting }: HostSpec): string {
  const sorted = Object.entries(settings).sort(([a], [b]) => (a < b ? -1 : 1));
  return keyOf([
    accountUrl,
    factory,
    credentials.user,
    credentials.password,
    ...sorted.flat(),
    ...(nesting?.key ?? []),
  ]);
}
