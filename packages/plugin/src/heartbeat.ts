import type { ProtocolRequest } from "@urlop/core";

const INTERVAL_MS = 50;

/**
 * Keeps a request from timing out during work that shows no progress, such as a copy on the server. After `limitMs`
 * the time-out applies again.
 */
export async function withHeartbeat<T>(
  work: Promise<T>,
  { heartbeat }: Pick<ProtocolRequest, "heartbeat">,
  limitMs: number = Number.POSITIVE_INFINITY,
): Promise<T> {
  const deadline = performance.now() + limitMs;
  const timer = setInterval(() => performance.now() < deadline && heartbeat?.(), INTERVAL_MS);
  return work.finally(() => clearInterval(timer));
}
