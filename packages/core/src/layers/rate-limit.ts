import type { Layer } from "../protocol/index.ts";
import { RateLimiter, type Rates } from "../rate/limiter.ts";
import type { ResolvedSettings } from "../settings/settings.ts";
import { type AnyRequest, invoke, tapData, wrapRequests } from "./wrap.ts";

const bothWays = (rate = 0): Rates => ({ download: rate, upload: rate });

/** Whether any rate limit applies. */
export function isRateLimited({ limitRate, limitHostRate, limitTransferRate, rateLimiter }: ResolvedSettings): boolean {
  return Boolean(limitRate || limitHostRate || limitTransferRate || rateLimiter);
}

/** One registry's tree of limiters: the total, each host below it, and each transfer below its host. */
export class RateLimits {
  readonly #top = new RateLimiter();
  readonly #children = new WeakMap<RateLimiter, Map<string, RateLimiter>>();

  /** Holds the bytes of every get and put to the limits in the settings. */
  readonly layer: Layer = (protocol, { url, settings }) => {
    if (!isRateLimited(settings)) return protocol;
    const total = this.#child(settings.rateLimiter ?? this.#top, "", settings.limitRate);
    const host = this.#child(total, url.hostname, settings.limitHostRate);
    const transfer = (): RateLimiter => host.createChild(bothWays(settings.limitTransferRate));
    return wrapRequests(protocol, {
      call(method, request) {
        if (!request.data) return invoke(protocol, method, request);
        if (protocol.traits?.buffersPuts) {
          const limiter = transfer();
          const pace: AnyRequest["pace"] = (chunks) => limiter.throttle("upload", chunks, request.signal);
          return invoke(protocol, method, { ...request, pace });
        }
        const data = tapData(transfer().throttle("upload", request.data, request.signal), (source) => source.next());
        return invoke(protocol, method, { ...request, data });
      },
      stream(method, request) {
        const values = invoke(protocol, method, request);
        if (method !== "operationGet") return values;
        return transfer().throttle("download", values as AsyncIterable<Uint8Array>, request.signal);
      },
    });
  };

  #child(parent: RateLimiter, name: string, rate = 0): RateLimiter {
    const children = this.#children.get(parent) ?? new Map<string, RateLimiter>();
    const key = `${rate} ${name}`;
    const child = children.get(key) ?? parent.createChild(bothWays(rate));
    this.#children.set(parent, children.set(key, child));
    return child;
  }
}
