import type { Duplex } from "node:stream";
import type { RateLimiter } from "@urlop/core";
import { filtered } from "./filtered.ts";

/** Holds a stream to its share of a limiter: reads count as download, and writes as upload. */
export function rateLimitLayer(stream: Duplex, limiter: RateLimiter): Duplex {
  return filtered(stream, {
    sending: (chunks, signal) => limiter.throttle("upload", chunks, signal),
    receiving: (chunks, signal) => limiter.throttle("download", chunks, signal),
  });
}
